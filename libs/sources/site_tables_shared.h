#pragma once

#include <memory>

#include "config/table_source.h"
#include "formats/inputs/read_table.h"

/// What the sites that take their rows from one file share, throughout the process.
namespace pampero::sources {

/// The long table that `source` picks its rows from. It is read when it is first asked for, and
/// again when its files have changed. Safe to call from several threads.
[[nodiscard]] std::shared_ptr<const formats::LongTable> shared_long_table(
    const config::TableSource& source, formats::TableKind kind);

/// Logs a warning, unless the same was logged lately.
void warn_once(const std::string& warning);

}  // namespace pampero::sources
