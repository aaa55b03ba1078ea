#pragma once

#include <memory>
#include <string>

#include "archive/archive.h"

namespace pampero::archive {

struct PostgresOptions {
  /// As libpq reads it: "postgresql://user@host:port/database?sslmode=verify-full".
  std::string url;
  /// It overrides the URL's.
  std::string password;
};

/// The archive in PostgreSQL. A commit is one transaction there, so the database alone is a whole
/// and consistent state. Only the keys that hold pixels go to `pixels`, which is also the store
/// that `move_in` empties. It connects on first use, and then brings the schema up to date. Throws
/// InputError for a malformed URL, and on use for a newer schema.
[[nodiscard]] std::unique_ptr<Archive> open_postgres(const PostgresOptions& options,
                                                     std::unique_ptr<store::Store> pixels);

}  // namespace pampero::archive
