#pragma once

#include <initializer_list>

#include "store/store.h"

namespace pampero::store {

/// Joins parts with "/", escaping any "/" or "%" inside them, so that users' names cannot collide.
[[nodiscard]] std::string key(std::initializer_list<std::string_view> parts);
/// The parts that `key` has joined.
[[nodiscard]] std::vector<std::string> parts_of(std::string_view key);

/// A view of a store that reads its own writes and holds them back until `commit`.
class Transaction {
 public:
  explicit Transaction(Store& store) : store_(&store) {}

  [[nodiscard]] std::optional<Blob> get(const std::string& key) const;
  void put(const std::string& key, Blob value, std::optional<Duration> lifetime = std::nullopt);
  /// Like `put`, but `commit` throws Conflict if the key exists by then.
  void claim(const std::string& key, Blob value, std::optional<Duration> lifetime = std::nullopt);
  void erase(const std::string& key);

  [[nodiscard]] std::vector<Entry> range(const std::string& series, const Range& range) const;
  [[nodiscard]] std::optional<std::string> at(const std::string& series, Time time) const;
  /// The newest entry that is not after `until`.
  [[nodiscard]] std::optional<Entry> latest(const std::string& series,
                                            Time until = kDistantFuture) const;
  /// Adds an entry, or replaces the one at that time.
  void append(const std::string& series, Time time, std::string value);
  void erase(const std::string& series, Time time);
  void drop_before(const std::string& series, Time time);

  /// Makes the writes take effect; the transaction can then be used again.
  void commit(Time now);

 private:
  Store* store_;
  Batch batch_;
};

}  // namespace pampero::store
