#include "archive/postgres/state.h"

#include <fmt/core.h>

#include <algorithm>

#include "archive/pixels.h"
#include "archive/postgres/shelves.h"

namespace pampero::archive::postgres {
namespace {

void write_values(const store::Batch& batch, Time now, bool claimed,
                  std::vector<Statement>& statements) {
  Fields keys;
  Fields ends;
  Fields bytes;
  Fields erased;
  for (const auto& [key, value] : batch.values) {
    if (holds_pixels(key) || batch.claims.contains(key) != claimed) continue;
    (value.blob ? keys : erased).bytes(stored_name(key));
    if (!value.blob) continue;
    value.lifetime ? ends.time(now + *value.lifetime) : ends.null();
    bytes.bytes(value.blob->bytes());
  }
  if (erased.size() > 0) {
    statements.push_back(
        {"DELETE FROM value WHERE key = ANY ($1::bytea[])", Fields().array(Type::kBytes, erased)});
  }
  if (keys.size() == 0) return;
  std::string sql =
      "INSERT INTO value SELECT * FROM unnest($1::bytea[], $2::timestamptz[], $3::bytea[])";
  if (!claimed) {
    sql += " ON CONFLICT (key) DO UPDATE SET expires = excluded.expires, bytes = excluded.bytes";
  }
  statements.push_back({std::move(sql)});
  statements.back().parameters.array(Type::kBytes, keys).array(Type::kTime, ends);
  statements.back().parameters.array(Type::kBytes, bytes);
}

void write_series(const store::Batch& batch, std::string_view shelf,
                  std::vector<Statement>& statements) {
  // One statement for each span, since a join might be planned to read the whole table.
  const auto erase = [&](const std::string& series, Time first, Time last) {
    statements.push_back({fmt::format("DELETE FROM {} WHERE series = $1::bytea AND time BETWEEN "
                                      "$2::timestamptz AND $3::timestamptz",
                                      shelf),
                          Fields().bytes(stored_name(series)).time(first).time(last)});
  };
  std::vector<NewEntry> entries;
  for (const auto& [name, series] : batch.series) {
    if (shelf_of(name) != shelf) continue;
    if (series.drop_before > kDistantPast) {
      erase(name, kDistantPast, series.drop_before - Duration{1});
    }
    for (const auto& [time, value] : series.entries) {
      value ? entries.push_back({name, time, *value}) : erase(name, time, time);
    }
  }
  put_entries(shelf, entries, statements);
}

}  // namespace

std::optional<store::Blob> State::get(const std::string& key) {
  const Rows rows = connection_->run("SELECT bytes FROM value WHERE key = $1::bytea",
                                     Fields().bytes(stored_name(key)));
  if (rows.size() == 0) return std::nullopt;
  return store::Blob(std::string(rows.at(0, 0)));
}

std::vector<std::optional<store::Blob>> State::get_many(const std::vector<std::string>& keys) {
  Fields names;
  for (const auto& key : keys) names.bytes(stored_name(key));
  const Rows rows = connection_->run(
      "SELECT place, bytes FROM unnest($1::bytea[]) WITH ORDINALITY k (name, place), "
      "LATERAL (SELECT bytes FROM value WHERE key = name OFFSET 0) found",
      Fields().array(Type::kBytes, names));
  std::vector<std::optional<store::Blob>> blobs(keys.size());
  for (int row = 0; row < rows.size(); ++row) {
    blobs.at(to_integer(rows.at(row, 0)) - 1).emplace(std::string(rows.at(row, 1)));
  }
  return blobs;
}

std::vector<store::Entry> State::range(const std::string& series, const store::Range& range) {
  Fields parameters = Fields().bytes(stored_name(series)).time(range.from).time(range.to);
  range.limit == 0 ? parameters.null() : parameters.integer(static_cast<std::int64_t>(range.limit));
  const Rows rows = connection_->run(
      fmt::format("SELECT time, bytes FROM {} WHERE series = $1::bytea AND time BETWEEN "
                  "$2::timestamptz AND $3::timestamptz ORDER BY time {} LIMIT $4::bigint",
                  shelf_of(series), range.newest_first ? "DESC" : "ASC"),
      std::move(parameters));
  std::vector<store::Entry> entries;
  entries.reserve(rows.size());
  for (int row = 0; row < rows.size(); ++row) {
    entries.push_back({to_time(rows.at(row, 0)), std::string(rows.at(row, 1))});
  }
  return entries;
}

std::vector<std::string> State::series_names(const std::string& prefix) {
  std::vector<std::string> names;
  for (const std::string_view shelf : kShelves) {
    // It skips from one name to the next, and so reads none of their years of entries.
    const Rows rows = connection_->run(
        fmt::format("WITH RECURSIVE found (name) AS ("
                    "  (SELECT series FROM {0} WHERE series >= $1::bytea ORDER BY series LIMIT 1)"
                    "  UNION ALL"
                    "  SELECT (SELECT series FROM {0} WHERE series > name ORDER BY series LIMIT 1)"
                    "  FROM found WHERE name < $2::bytea) "
                    "SELECT name FROM found WHERE name < $2::bytea",
                    shelf),
        Fields().bytes(prefix).bytes(prefix + '\xff'));
    for (int row = 0; row < rows.size(); ++row) names.emplace_back(rows.at(row, 0));
  }
  std::ranges::sort(names);
  return names;
}

std::vector<store::ValueName> State::value_names(Time now) {
  const Rows rows = connection_->run("SELECT key, expires FROM value");
  std::vector<store::ValueName> names;
  for (int row = 0; row < rows.size(); ++row) {
    names.push_back({std::string(rows.at(row, 0))});
    if (!rows.at(row, 1).empty()) names.back().lifetime = to_time(rows.at(row, 1)) - now;
  }
  return names;
}

void State::commit(const store::Batch& batch, Time now) {
  std::vector<Statement> statements;
  for (const bool claimed : {true, false}) write_values(batch, now, claimed, statements);
  for (const std::string_view shelf : kShelves) write_series(batch, shelf, statements);
  if (!statements.empty()) connection_->run_all(statements);
}

void State::expire(Time now) {
  connection_->run(
      "DELETE FROM value WHERE key = ANY (ARRAY (SELECT key FROM value WHERE expires <= "
      "$1::timestamptz ORDER BY expires LIMIT 20000 FOR UPDATE SKIP LOCKED))",
      Fields().time(now));
}

}  // namespace pampero::archive::postgres
