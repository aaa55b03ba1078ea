#include "store/redis_store.h"

#include <fmt/core.h>
#include <hiredis/hiredis.h>

#include <algorithm>
#include <charconv>
#include <functional>
#include <mutex>
#include <set>

#include "core/error.h"
#include "store/redis_connection.h"

namespace pampero::store {
namespace {

// The version is that of the layout.
constexpr int kLayout = 1;
constexpr std::string_view kBeforeLayout = "pampero:v";
constexpr std::string_view kValuePrefix = "pampero:v1:value:";
constexpr std::string_view kSeriesPrefix = "pampero:v1:series:";

std::string value_key(const std::string& key) { return std::string(kValuePrefix) + key; }
std::string series_key(const std::string& name) { return std::string(kSeriesPrefix) + name; }
std::string score_of(Time time) { return std::to_string(to_seconds(time)); }

std::string_view text_of(const redisReply& reply) { return {reply.str, reply.len}; }
std::span<redisReply*> elements_of(const redisReply& reply) {
  return {reply.element, reply.elements};
}

/// A member reads "seconds:value", since a set would merge equal values at different times.
Entry entry_of(std::string_view member) {
  std::int64_t seconds = 0;
  std::from_chars(member.data(), member.data() + member.size(), seconds);
  return {from_seconds(seconds), std::string(member.substr(member.find(':') + 1))};
}

std::string glob_escaped(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    if (std::string_view("*?[]\\").contains(c)) escaped += '\\';
    escaped += c;
  }
  return escaped;
}

void add_value(RedisCommands& commands, const std::string& key, const Batch::Value& value) {
  if (!value.blob || (value.lifetime && *value.lifetime <= Duration{0})) {
    commands.add({"DEL", key});
  } else if (value.lifetime) {
    commands.add({"SET", key, value.blob->bytes(), "EX", std::to_string(value.lifetime->count())});
  } else {
    commands.add({"SET", key, value.blob->bytes()});
  }
}

void add_series(RedisCommands& commands, const std::string& key, const Batch::Series& series) {
  if (series.drop_before != kDistantPast) {
    commands.add({"ZREMRANGEBYSCORE", key, "-inf", "(" + score_of(series.drop_before)});
  }
  for (const auto& [time, value] : series.entries) {
    const std::string score = score_of(time);
    commands.add({"ZREMRANGEBYSCORE", key, score, score});
    if (value) commands.add({"ZADD", key, score, score + ':' + *value});
  }
}

bool only_removes(const Batch& batch) {
  const auto is_written = [](const auto& entry) { return entry.second.has_value(); };
  return std::ranges::none_of(batch.values,
                              [](const auto& value) { return value.second.blob.has_value(); }) &&
         std::ranges::none_of(batch.series, [&](const auto& series) {
           return std::ranges::any_of(series.second.entries, is_written);
         });
}

/// Gives `take` the keys that start with `prefix`, a page at a time, for as long as it wants more.
void scan_keys(RedisConnection& connection, std::string_view prefix,
               const std::function<bool(std::span<redisReply*>)>& take) {
  const std::string pattern = glob_escaped(prefix) + '*';
  std::string cursor = "0";
  do {
    const auto replies =
        connection.run(RedisCommands().add({"SCAN", cursor, "MATCH", pattern, "COUNT", "1000"}));
    const auto page = elements_of(*replies.front());
    cursor = text_of(*page[0]);
    if (!take(elements_of(*page[1]))) return;
  } while (cursor != "0");
}

/// A release that changes the layout renames every key, so a sample tells.
void refuse_newer_layout(RedisConnection& connection, const RedisEndpoint& endpoint) {
  scan_keys(connection, kBeforeLayout, [&](std::span<redisReply*> keys) {
    for (const redisReply* key : keys) {
      int layout = 0;
      std::from_chars(key->str + kBeforeLayout.size(), key->str + key->len, layout);
      if (layout <= kLayout) continue;
      throw InputError(fmt::format(
          "Redis at {}:{}: its keys have layout {}, and this release reads up to {}; upgrade "
          "Pampero",
          endpoint.host, endpoint.port, layout, kLayout));
    }
    return keys.empty();
  });
}

class RedisStore final : public Store {
 public:
  explicit RedisStore(const RedisOptions& options) : endpoint_(RedisEndpoint::parse(options)) {}

  std::optional<Blob> get(const std::string& key) override { return get_many({key}).front(); }

  std::vector<std::optional<Blob>> get_many(const std::vector<std::string>& keys) override {
    if (keys.empty()) return {};
    const auto replies = run(command_on_values("MGET", keys));
    std::vector<std::optional<Blob>> blobs;
    for (const redisReply* reply : elements_of(*replies.front())) {
      blobs.emplace_back();
      if (reply->type == REDIS_REPLY_STRING) blobs.back().emplace(std::string(text_of(*reply)));
    }
    return blobs;
  }

  std::vector<Entry> range(const std::string& series, const Range& range) override {
    const std::string limit = range.limit == 0 ? "-1" : std::to_string(range.limit);
    const auto [first, last] =
        range.newest_first ? std::pair(range.to, range.from) : std::pair(range.from, range.to);
    const auto replies = run(RedisCommands().add(
        {range.newest_first ? "ZREVRANGEBYSCORE" : "ZRANGEBYSCORE", series_key(series),
         score_of(first), score_of(last), "LIMIT", "0", limit}));
    std::vector<Entry> entries;
    for (const redisReply* member : elements_of(*replies.front())) {
      entries.push_back(entry_of(text_of(*member)));
    }
    return entries;
  }

  std::vector<std::string> series_names(const std::string& prefix) override {
    return names_from(kSeriesPrefix, prefix);
  }

  std::vector<ValueName> value_names(Time /*now*/) override {
    constexpr std::size_t kAtOnce = 1000;
    constexpr int kForGood = -1;
    const auto keys = names_from(kValuePrefix, "");
    std::vector<ValueName> names;
    for (std::size_t first = 0; first < keys.size(); first += kAtOnce) {
      const auto some = std::span(keys).subspan(first, std::min(kAtOnce, keys.size() - first));
      RedisCommands questions;
      for (const auto& key : some) questions.add({"TTL", value_key(key)});
      const auto replies = run(questions);
      for (std::size_t i = 0; i < some.size(); ++i) {
        const auto left = replies[i]->integer;
        names.push_back({some[i], left == kForGood ? std::nullopt : std::optional(Duration{left})});
      }
    }
    return names;
  }

  void commit(const Batch& batch, Time /*now*/) override {
    if (batch.empty()) return;
    // A full Redis refuses every command inside MULTI, even one that would make room.
    const bool is_transaction = !only_removes(batch);
    RedisCommands writes;
    if (is_transaction) writes.add({"MULTI"});
    for (const auto& [key, value] : batch.values) add_value(writes, value_key(key), value);
    for (const auto& [name, series] : batch.series) add_series(writes, series_key(name), series);
    if (!is_transaction) {
      run(writes);
      return;
    }
    writes.add({"EXEC"});

    const std::vector<std::string> claims(batch.claims.begin(), batch.claims.end());
    const bool committed = with_connection([&](RedisConnection& connection) {
      if (!claims.empty() && !watch_absent(connection, claims)) return false;
      return connection.run(writes).back()->type == REDIS_REPLY_ARRAY;
    });
    if (!committed) throw Conflict();
  }

 private:
  /// Sorted, and without `kind`.
  std::vector<std::string> names_from(std::string_view kind, const std::string& prefix) {
    return with_connection([&](RedisConnection& connection) {
      std::set<std::string> names;
      scan_keys(connection, std::string(kind) + prefix, [&](std::span<redisReply*> keys) {
        for (const redisReply* key : keys) names.emplace(text_of(*key).substr(kind.size()));
        return true;
      });
      return std::vector(names.begin(), names.end());
    });
  }

  static RedisCommands command_on_values(std::string_view verb,
                                         const std::vector<std::string>& keys,
                                         RedisCommands commands = {}) {
    std::vector<std::string> names(keys.size());
    std::ranges::transform(keys, names.begin(), value_key);
    std::vector<std::string_view> words{verb};
    words.insert(words.end(), names.begin(), names.end());
    commands.add(words);
    return commands;
  }

  /// Whether none of the keys exists. If so, the next EXEC fails should one be set meanwhile.
  static bool watch_absent(RedisConnection& connection, const std::vector<std::string>& keys) {
    const auto check = command_on_values("EXISTS", keys, command_on_values("WATCH", keys));
    if (connection.run(check).back()->integer == 0) return true;
    connection.run(RedisCommands().add({"UNWATCH"}));
    return false;
  }

  std::vector<RedisConnection::Reply> run(const RedisCommands& commands) {
    return with_connection([&](RedisConnection& connection) { return connection.run(commands); });
  }

  /// An idle connection may have been closed by the server, so its failure earns one more try.
  template <typename Use>
  std::invoke_result_t<Use, RedisConnection&> with_connection(const Use& use) {
    const auto use_and_keep = [&](std::unique_ptr<RedisConnection> connection) {
      auto result = use(*connection);
      const std::scoped_lock lock(mutex_);
      idle_.push_back(std::move(connection));
      return result;
    };
    if (auto connection = take_idle()) {
      try {
        return use_and_keep(std::move(connection));
      } catch (const Unavailable&) {
        const std::scoped_lock lock(mutex_);
        idle_.clear();
      }
    }
    auto connection = std::make_unique<RedisConnection>(endpoint_);
    refuse_newer_layout(*connection, endpoint_);
    return use_and_keep(std::move(connection));
  }

  std::unique_ptr<RedisConnection> take_idle() {
    const std::scoped_lock lock(mutex_);
    if (idle_.empty()) return nullptr;
    auto connection = std::move(idle_.back());
    idle_.pop_back();
    return connection;
  }

  RedisEndpoint endpoint_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<RedisConnection>> idle_;
};

}  // namespace

std::unique_ptr<Store> open_redis(const RedisOptions& options) {
  return std::make_unique<RedisStore>(options);
}

}  // namespace pampero::store
