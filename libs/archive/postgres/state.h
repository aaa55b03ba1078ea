#pragma once

#include "archive/postgres/connection.h"

namespace pampero::archive::postgres {

/// The store's values and series, through one connection. A commit is a transaction of its own, or
/// part of one that the connection has begun. It passes over the keys that hold pixels.
class State final : public store::Store {
 public:
  explicit State(Connection& connection) : connection_(&connection) {}

  std::optional<store::Blob> get(const std::string& key) override;
  std::vector<std::optional<store::Blob>> get_many(const std::vector<std::string>& keys) override;
  std::vector<store::Entry> range(const std::string& series, const store::Range& range) override;
  std::vector<std::string> series_names(const std::string& prefix) override;
  std::vector<store::ValueName> value_names(Time now) override;
  void commit(const store::Batch& batch, Time now) override;

  /// Deletes values whose lifetime has ended, though not all of a great many.
  void expire(Time now);

 private:
  Connection* connection_;
};

}  // namespace pampero::archive::postgres
