#pragma once

#include <memory>

#include "archive/archive.h"

namespace pampero::archive {

/// Each subject's runs are a series under this prefix, of v1::ArchivedRun.
inline constexpr std::string_view kRunsPrefix = "archive/";

/// A store has this key once its contents have begun to move to PostgreSQL.
inline constexpr auto kMovedKey = "live/moved";

/// The archive of an installation without PostgreSQL: all is in its SQLite file or its Redis.
[[nodiscard]] std::unique_ptr<Archive> archive_in(std::unique_ptr<store::Store> store);

}  // namespace pampero::archive
