#pragma once

#include <cstdint>

#include "config/config.h"
#include "core/table.h"
#include "formats/tables/plain_form.h"

namespace pampero::sources {

/// Reads one of a site's tables as it stands, and logs what the reader has to say.
[[nodiscard]] formats::PlainTable read_table_source(
    const config::Site& site, const std::optional<config::TableSource>& source,
    formats::TableKind kind);

struct SiteTables {
  Table measurements;
  Table clear_sky;
};

/// Reads a site's files; a source that is absent or `live` gives an empty table. Both come at
/// the site's step. Logs what is doubtful, such as
/// a clock that disagrees with the sun, and throws InputError for what is wrong.
[[nodiscard]] SiteTables read_site_tables(const config::Site& site);

/// A number that changes when one of the source's files is added, removed or written to. It opens
/// no file, and a source with no files is no error.
[[nodiscard]] std::uint64_t fingerprint(const config::TableSource& source);

}  // namespace pampero::sources
