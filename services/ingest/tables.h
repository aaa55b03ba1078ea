#pragma once

#include <cstdint>

#include "config/config.h"
#include "core/table.h"

namespace pampero::ingest_service {

struct SiteTables {
  Table measurements;
  Table weather;
  Table clear_sky;
};

/// Reads a site's files; a source that is absent or `live` gives an empty table. Measurements and
/// clear sky come at the site's step, and weather at its own times. Logs what is doubtful, such as
/// a clock that disagrees with the sun, and throws InputError for what is wrong.
[[nodiscard]] SiteTables read_site_tables(const config::Site& site);

/// A number that changes when one of the source's files is added, removed or written to. It opens
/// no file, and a source with no files is no error.
[[nodiscard]] std::uint64_t fingerprint(const config::TableSource& source);

}  // namespace pampero::ingest_service
