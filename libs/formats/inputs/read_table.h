#pragma once

#include <filesystem>

#include "formats/tables/plain_form.h"

namespace pampero::formats {

/// Reads a file, a folder or a glob of text tables, GRIB or Open-Meteo's JSON, gzipped or not, into
/// the plain form. Throws InputError, with the line, the cause and the option that settles it, for
/// what is wrong or could be read in two ways.
///
/// Weather with no issue time takes that of `options`, or else the one in its file's name, or else
/// its first time, with a warning.
[[nodiscard]] PlainTable read_table(const std::filesystem::path& path, TableKind kind,
                                    const TableOptions& options, Findings& findings);

}  // namespace pampero::formats
