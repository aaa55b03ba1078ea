#include "archive/postgres/schema.h"

#include <fmt/core.h>

#include <array>
#include <utility>

#include "core/error.h"

extern "C" const char pampero_schema_1[];

namespace pampero::archive::postgres {
namespace {

/// Each leads to the version that is its number. One that has been released never changes.
const std::array<const char*, 1> kMigrations{pampero_schema_1};

std::int64_t schema_version(Connection& connection) {
  const Rows table = connection.run(
      "SELECT FROM pg_tables WHERE schemaname = 'pampero_store' AND tablename = 'version'");
  if (table.size() == 0) return 0;
  const std::int64_t version = to_integer(connection.run("SELECT number FROM version").at(0, 0));
  if (version <= std::ssize(kMigrations)) return version;
  throw InputError(fmt::format(
      "postgres: the database has schema {}, and this release reads up to {}; upgrade Pampero",
      version, kMigrations.size()));
}

}  // namespace

void migrate(Connection& connection) {
  if (schema_version(connection) == std::ssize(kMigrations)) return;
  const Fields lock = Fields().integer(std::to_underlying(Lock::kSchema));
  connection.run("SELECT pg_advisory_lock($1::bigint)", lock);
  for (auto version = schema_version(connection); version < std::ssize(kMigrations); ++version) {
    connection.script(
        fmt::format("{}; UPDATE version SET number = {}", kMigrations.at(version), version + 1));
  }
  connection.run("SELECT pg_advisory_unlock($1::bigint)", lock);
}

void check_schema(Connection& connection) {
  if (schema_version(connection) == std::ssize(kMigrations)) return;
  throw Unavailable(
      "PostgreSQL: the database no longer has this release's schema; restore it, and restart");
}

}  // namespace pampero::archive::postgres
