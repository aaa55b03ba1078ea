#include "store/sqlite_store.h"

#include <fmt/core.h>
#include <sqlite3.h>

#include <functional>

#include "core/error.h"

namespace pampero::store {
namespace {

constexpr auto kInMemory = ":memory:";
constexpr std::int64_t kApplicationId = 0x50414d50;  // "PAMP"
constexpr std::size_t kHeldFromBytes = 64 << 10;
constexpr int kBusyTimeoutMs = 30'000;

constexpr auto kSchema = R"(
  CREATE TABLE IF NOT EXISTS value (key BLOB PRIMARY KEY, expires INTEGER, bytes BLOB NOT NULL);
  CREATE INDEX IF NOT EXISTS value_expiry ON value (expires) WHERE expires IS NOT NULL;
  CREATE TABLE IF NOT EXISTS entry (series BLOB, time INTEGER, bytes BLOB NOT NULL);
  CREATE UNIQUE INDEX IF NOT EXISTS entry_order ON entry (series, time);
)";

bool is_held(const Batch::Value& value) {
  return value.blob && value.lifetime && value.blob->bytes().size() >= kHeldFromBytes;
}

std::string column_bytes(sqlite3_stmt* row, int column) {
  const auto* data = static_cast<const char*>(sqlite3_column_blob(row, column));
  return data == nullptr ? std::string() : std::string(data, sqlite3_column_bytes(row, column));
}

}  // namespace

/// One connection, with its statements prepared once.
class SqliteStore::Database {
 public:
  explicit Database(std::string name) : name_(std::move(name)) {
    sqlite3* opened = nullptr;
    const int status =
        sqlite3_open_v2(name_.c_str(), &opened,
                        SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX, nullptr);
    connection_.reset(opened);
    check(status);
    sqlite3_busy_timeout(opened, kBusyTimeoutMs);

    const std::int64_t version = number("PRAGMA user_version");
    if (number("PRAGMA application_id") != kApplicationId &&
        number("SELECT count(*) FROM sqlite_schema") != 0) {
      throw InputError(fmt::format("{}: not a Pampero store; set `store` to another file", name_));
    }
    if (version > kFormatVersion) {
      throw InputError(
          fmt::format("{}: the store has format {}, and this release reads up to {}; "
                      "upgrade Pampero",
                      name_, version, kFormatVersion));
    }
    script("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL");
    if (version == 0) {
      script(
          fmt::format("BEGIN IMMEDIATE; {} PRAGMA application_id = {}; "
                      "PRAGMA user_version = {}; COMMIT",
                      kSchema, kApplicationId, kFormatVersion));
    }
  }

  /// Runs `sql`, which must be a literal, and calls `on_row` for each row of its result.
  template <typename... Values>
  void query(const char* sql, const std::function<void(sqlite3_stmt*)>& on_row,
             const Values&... values) {
    const std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_reset)> statement(prepared(sql),
                                                                            sqlite3_reset);
    [[maybe_unused]] int position = 0;
    (check(bind(statement.get(), ++position, values)), ...);
    int status = SQLITE_OK;
    while ((status = sqlite3_step(statement.get())) == SQLITE_ROW) on_row(statement.get());
    check(status);
  }

  template <typename... Values>
  void run(const char* sql, const Values&... values) {
    query(sql, nullptr, values...);
  }

  void roll_back() { sqlite3_exec(connection_.get(), "ROLLBACK", nullptr, nullptr, nullptr); }

 private:
  using Statement = std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)>;

  static int bind(sqlite3_stmt* statement, int position, std::string_view bytes) {
    return sqlite3_bind_blob64(statement, position, bytes.empty() ? "" : bytes.data(), bytes.size(),
                               SQLITE_STATIC);
  }
  static int bind(sqlite3_stmt* statement, int position, std::int64_t number) {
    return sqlite3_bind_int64(statement, position, number);
  }
  static int bind(sqlite3_stmt* statement, int position, std::optional<Time> time) {
    return time ? bind(statement, position, to_seconds(*time))
                : sqlite3_bind_null(statement, position);
  }

  sqlite3_stmt* prepared(const char* sql) {
    if (const auto found = statements_.find(sql); found != statements_.end()) {
      return found->second.get();
    }
    sqlite3_stmt* statement = nullptr;
    check(sqlite3_prepare_v2(connection_.get(), sql, -1, &statement, nullptr));
    statements_.emplace(sql, Statement(statement, sqlite3_finalize));
    return statement;
  }

  std::int64_t number(const char* sql) {
    std::int64_t result = 0;
    query(sql, [&](sqlite3_stmt* row) { result = sqlite3_column_int64(row, 0); });
    return result;
  }

  void script(const std::string& sql) {
    check(sqlite3_exec(connection_.get(), sql.c_str(), nullptr, nullptr, nullptr));
  }

  void check(int status) const {
    if (status == SQLITE_OK || status == SQLITE_DONE) return;
    const auto problem = fmt::format("{}: {}", name_, sqlite3_errmsg(connection_.get()));
    if (status == SQLITE_NOTADB || status == SQLITE_CANTOPEN) {
      throw InputError(problem + "; set `store` to a file that Pampero may make or has made");
    }
    throw Unavailable(problem);
  }

  std::string name_;
  std::unique_ptr<sqlite3, decltype(&sqlite3_close_v2)> connection_{nullptr, sqlite3_close_v2};
  std::map<const char*, Statement> statements_;
};

SqliteStore::SqliteStore() : database_(std::make_unique<Database>(kInMemory)), on_disk_(false) {}

SqliteStore::SqliteStore(const std::filesystem::path& file)
    : database_(std::make_unique<Database>(file.string())), on_disk_(true) {}

SqliteStore::~SqliteStore() = default;

std::optional<Blob> SqliteStore::get(const std::string& key) {
  const std::scoped_lock lock(mutex_);
  if (const auto held = held_.find(key); held != held_.end()) return held->second.blob;
  std::optional<Blob> value;
  database_->query(
      "SELECT bytes FROM value WHERE key = ?",
      [&](sqlite3_stmt* row) { value = Blob(column_bytes(row, 0)); }, key);
  return value;
}

std::vector<Entry> SqliteStore::range(const std::string& series, const Range& range) {
  const std::scoped_lock lock(mutex_);
  std::vector<Entry> entries;
  database_->query(
      range.newest_first
          ? "SELECT time, bytes FROM entry WHERE series = ? AND time BETWEEN ? AND ? "
            "ORDER BY time DESC LIMIT ?"
          : "SELECT time, bytes FROM entry WHERE series = ? AND time BETWEEN ? AND ? "
            "ORDER BY time LIMIT ?",
      [&](sqlite3_stmt* row) {
        entries.push_back({from_seconds(sqlite3_column_int64(row, 0)), column_bytes(row, 1)});
      },
      series, range.from, range.to,
      range.limit == 0 ? std::int64_t{-1} : static_cast<std::int64_t>(range.limit));
  return entries;
}

std::vector<std::string> SqliteStore::series_names(const std::string& prefix) {
  const std::scoped_lock lock(mutex_);
  std::vector<std::string> names;
  database_->query(
      "SELECT DISTINCT series FROM entry WHERE series >= ? AND series < ? ORDER BY series",
      [&](sqlite3_stmt* row) { names.push_back(column_bytes(row, 0)); }, prefix, prefix + '\xff');
  return names;
}

std::vector<ValueName> SqliteStore::value_names(Time now) {
  const std::scoped_lock lock(mutex_);
  std::vector<ValueName> names;
  database_->query("SELECT key, expires FROM value", [&](sqlite3_stmt* row) {
    names.push_back({column_bytes(row, 0)});
    if (sqlite3_column_type(row, 1) == SQLITE_NULL) return;
    names.back().lifetime = from_seconds(sqlite3_column_int64(row, 1)) - now;
  });
  if (on_disk_) return names;
  for (const auto& [key, held] : held_) names.push_back({key, held.expires - now});
  return names;
}

void SqliteStore::commit(const Batch& batch, Time now) {
  const std::scoped_lock lock(mutex_);
  database_->run("BEGIN IMMEDIATE");
  try {
    write(batch, now);
    database_->run("COMMIT");
  } catch (...) {
    database_->roll_back();
    throw;
  }

  if (now != expired_until_) {
    std::erase_if(held_, [&](const auto& held) { return held.second.expires <= now; });
    expired_until_ = now;
  }
  for (const auto& [key, value] : batch.values) {
    held_.erase(key);
    if (is_held(value)) held_.emplace(key, Held{*value.blob, now + *value.lifetime});
  }
}

void SqliteStore::write(const Batch& batch, Time now) {
  if (now != expired_until_) database_->run("DELETE FROM value WHERE expires <= ?", now);
  for (const auto& key : batch.claims) {
    bool taken = held_.contains(key);
    database_->query(
        "SELECT 1 FROM value WHERE key = ?", [&](sqlite3_stmt*) { taken = true; }, key);
    if (taken) throw Conflict();
  }
  for (const auto& [key, value] : batch.values) {
    if (!value.blob || (is_held(value) && !on_disk_)) {
      database_->run("DELETE FROM value WHERE key = ?", key);
      continue;
    }
    const auto expires = value.lifetime ? std::optional(now + *value.lifetime) : std::nullopt;
    database_->run("REPLACE INTO value VALUES (?, ?, ?)", key, expires, value.blob->bytes());
  }
  for (const auto& [name, series] : batch.series) {
    if (series.drop_before != kDistantPast) {
      database_->run("DELETE FROM entry WHERE series = ? AND time < ?", name, series.drop_before);
    }
    for (const auto& [time, value] : series.entries) {
      if (value) {
        database_->run("INSERT INTO entry VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET bytes = ?3",
                       name, time, *value);
      } else {
        database_->run("DELETE FROM entry WHERE series = ? AND time = ?", name, time);
      }
    }
  }
}

}  // namespace pampero::store
