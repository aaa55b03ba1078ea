#pragma once

#include <filesystem>
#include <mutex>

#include "store/store.h"

namespace pampero::store {

/// The embedded store. A value expires with the first commit at or after the end of its lifetime.
/// Large values with a lifetime (rasters) are also held in memory, so reading one copies nothing.
class SqliteStore final : public Store {
 public:
  /// The layout of the file, kept in SQLite's `user_version`.
  static constexpr int kFormatVersion = 1;

  /// A store in memory only.
  SqliteStore();
  /// Opens or makes the file. Throws InputError if it is not a store that this release can read.
  explicit SqliteStore(const std::filesystem::path& file);
  ~SqliteStore() override;

  std::optional<Blob> get(const std::string& key) override;
  std::vector<Entry> range(const std::string& series, const Range& range) override;
  std::vector<std::string> series_names(const std::string& prefix) override;
  std::vector<ValueName> value_names(Time now) override;
  void commit(const Batch& batch, Time now) override;

 private:
  class Database;
  struct Held {
    Blob blob;
    Time expires;
  };

  void write(const Batch& batch, Time now);

  std::mutex mutex_;
  std::unique_ptr<Database> database_;
  bool on_disk_;
  std::map<std::string, Held> held_;
  Time expired_until_ = kDistantPast;
};

}  // namespace pampero::store
