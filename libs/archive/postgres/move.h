#pragma once

#include <functional>

#include "archive/postgres/connection.h"

/// Taking over the SQLite file or the Redis of an installation that had no PostgreSQL.
namespace pampero::archive::postgres {

/// Copies all but the pixels, notes that it has, and only then removes it from `source`. Whenever
/// it is interrupted, one of the two is whole, and the next call finishes the work. Throws
/// Unavailable while another process is at it.
void move_store(store::Store& source, Connection& connection, Time now,
                const std::function<void()>& on_progress);

/// Throws InputError if `source` holds data that have not been copied.
void check_moved(store::Store& source, Connection& connection);

}  // namespace pampero::archive::postgres
