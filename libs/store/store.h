#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "core/error.h"
#include "core/time.h"

namespace pampero::store {

/// Immutable bytes that are shared, not copied, when the blob is.
class Blob {
 public:
  explicit Blob(std::string bytes) {
    auto owner = std::make_shared<const std::string>(std::move(bytes));
    bytes_ = *owner;
    owner_ = std::move(owner);
  }
  /// `owner` keeps `bytes` alive: this is how a raster is stored without a copy.
  Blob(std::shared_ptr<const void> owner, std::string_view bytes)
      : owner_(std::move(owner)), bytes_(bytes) {}

  [[nodiscard]] std::string_view bytes() const { return bytes_; }

 private:
  std::shared_ptr<const void> owner_;
  std::string_view bytes_;
};

/// One value of a series, which holds at most one for each time.
struct Entry {
  Time time;
  std::string value;

  bool operator==(const Entry&) const = default;
};

/// A part of a series. Both ends are included.
struct Range {
  Time from = kDistantPast;
  Time to = kDistantFuture;
  std::size_t limit = 0;  ///< The most entries to return, or 0 for all.
  bool newest_first = false;
};

/// Writes that take effect together or not at all.
struct Batch {
  struct Value {
    std::optional<Blob> blob;          ///< None erases the key.
    std::optional<Duration> lifetime;  ///< None keeps it for good.
  };
  struct Series {
    Time drop_before = kDistantPast;                     ///< Applied before `entries`.
    std::map<Time, std::optional<std::string>> entries;  ///< None erases the entry.
  };
  std::map<std::string, Value> values;
  std::map<std::string, Series> series;
  /// Keys of `values` that must not exist yet.
  std::set<std::string> claims;

  [[nodiscard]] bool empty() const { return values.empty() && series.empty(); }
};

/// A value's key, and what is left of its lifetime if it has one.
struct ValueName {
  std::string key;
  std::optional<Duration> lifetime;
};

/// A claimed key exists already, so nothing was written. Read again, and then try again.
class Conflict : public Unavailable {
 public:
  Conflict() : Unavailable("another writer was first") {}
};

/// The port behind which services keep their state: single values and time series, each under a
/// name. It may be used from any thread, and throws Unavailable while it is out of reach.
class Store {
 public:
  virtual ~Store() = default;

  [[nodiscard]] virtual std::optional<Blob> get(const std::string& key) = 0;
  /// One result for each key, in one round trip where there are any.
  [[nodiscard]] virtual std::vector<std::optional<Blob>> get_many(
      const std::vector<std::string>& keys);
  [[nodiscard]] virtual std::vector<Entry> range(const std::string& series, const Range& range) = 0;

  /// The names of the series that start with `prefix`, sorted. It may be slow.
  [[nodiscard]] virtual std::vector<std::string> series_names(const std::string& prefix) = 0;
  /// Of all the values, in any order. It may be slow.
  [[nodiscard]] virtual std::vector<ValueName> value_names(Time now) = 0;

  /// Lifetimes count from `now`. Throws Conflict if a claim fails.
  virtual void commit(const Batch& batch, Time now) = 0;
};

}  // namespace pampero::store
