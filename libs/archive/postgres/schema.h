#pragma once

#include "archive/postgres/connection.h"

namespace pampero::archive::postgres {

/// Brings the database to this release's schema. Any number of processes may do so at once. Throws
/// InputError for a newer schema.
void migrate(Connection& connection);

/// The same, but one that is older is an outage: the database has been replaced under the process.
void check_schema(Connection& connection);

}  // namespace pampero::archive::postgres
