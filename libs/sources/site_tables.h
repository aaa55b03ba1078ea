#pragma once

#include <cstdint>
#include <optional>

#include "config/config.h"
#include "core/table.h"
#include "formats/inputs/growing_table.h"
#include "formats/tables/plain_form.h"

namespace pampero::sources {

/// Reads one of a site's tables as it stands, and logs what the reader has to say.
[[nodiscard]] formats::PlainTable read_table_source(
    const config::Site& site, const std::optional<config::TableSource>& source,
    formats::TableKind kind);

/// The same, with a table for each weather model.
[[nodiscard]] std::vector<formats::PlainTable> read_table_sources(const config::Site& site,
                                                                  const config::TableSource& source,
                                                                  formats::TableKind kind);

struct SiteTables {
  Table measurements;
  Table clear_sky;
};

/// Reads a site's files; a source that is absent or `live` gives an empty table. Both come at
/// the site's step. Logs what is doubtful, such as
/// a clock that disagrees with the sun, and throws InputError for what is wrong.
[[nodiscard]] SiteTables read_site_tables(const config::Site& site);

/// Reads a site's measurements again and again, at a cost that follows what is new in them.
class MeasurementFollower {
 public:
  struct News {
    /// At the site's step: those that end after `unchanged_until`.
    Table steps;
    Time unchanged_until = kDistantPast;
  };

  /// `site` must outlive this.
  explicit MeasurementFollower(const config::Site& site);

  /// For a site whose measurements are in files. Logs and throws as `read_site_tables` does.
  [[nodiscard]] News read();

 private:
  const config::Site& site_;
  std::optional<formats::GrowingTable> table_;
};

/// A number that changes when one of the source's files is added, removed or written to. It opens
/// no file, and a source with no files is no error.
[[nodiscard]] std::uint64_t fingerprint(const config::TableSource& source);

}  // namespace pampero::sources
