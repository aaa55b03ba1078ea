#pragma once

#include <unordered_map>

#include "store/transaction.h"

namespace pampero::store {

/// A store in front of another that gathers many commits into one, and reads each value once.
/// It serves one thread, for one batch of messages.
class Staging final : public Store {
 public:
  explicit Staging(Store& store) : store_(&store), staged_(store) {}

  /// Reads values in one round trip, ahead of their `get`.
  void prefetch(const std::vector<std::string>& keys);

  /// Makes all that was committed here take effect, together.
  void flush(Time now) { staged_.commit(now); }

  [[nodiscard]] std::optional<Blob> get(const std::string& key) override;
  [[nodiscard]] std::vector<Entry> range(const std::string& series, const Range& range) override;
  /// Those of the store behind.
  [[nodiscard]] std::vector<std::string> series_names(const std::string& prefix) override;
  [[nodiscard]] std::vector<ValueName> value_names(Time now) override {
    return store_->value_names(now);
  }
  /// Claims are checked by `flush`.
  void commit(const Batch& batch, Time now) override;

 private:
  Store* store_;
  Transaction staged_;
  /// Every value that has been read or written.
  std::unordered_map<std::string, std::optional<Blob>> values_;
};

}  // namespace pampero::store
