#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "store/store.h"

namespace pampero::store {

struct RedisOptions {
  /// "redis://[[user]:password@]host[:port][/database]"; "rediss://" adds TLS.
  std::string url;
  /// These override the URL's.
  std::string username;
  std::string password;
  /// The certificates to trust, if not the system's.
  std::filesystem::path ca_file;
};

/// A store on one Redis server (6 or later; not Redis Cluster). A value is a string, and a series
/// a sorted set scored by time. Lifetimes run on the server's clock. It connects on first use, and
/// again after a failure. A batch that only removes is taken even by a full server, and a failure
/// may leave it done in part. Throws InputError for a malformed URL, and on use for a newer layout.
[[nodiscard]] std::unique_ptr<Store> open_redis(const RedisOptions& options);

}  // namespace pampero::store
