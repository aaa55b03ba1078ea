#pragma once

#include <filesystem>
#include <map>
#include <span>
#include <vector>

#include "formats/tables/byte_stream.h"
#include "formats/tables/plain_form.h"

namespace pampero::formats {

/// Reads a file, a folder or a glob of text tables, workbooks, GRIB or Open-Meteo's JSON, packed
/// or not, into the plain form. Throws InputError, with the line, the cause and the option that
/// settles it, for what is wrong or could be read in two ways.
///
/// Weather gives a table for each model in it, and anything else one table.
[[nodiscard]] std::vector<PlainTable> read_tables(const std::filesystem::path& path, TableKind kind,
                                                  const TableOptions& options, Findings& findings);

/// The same, but it throws InputError for several models.
[[nodiscard]] PlainTable read_table(const std::filesystem::path& path, TableKind kind,
                                    const TableOptions& options, Findings& findings);

/// The same of these files, which are those of `path`.
[[nodiscard]] PlainTable read_files(const std::filesystem::path& path,
                                    std::span<const InputFile> files, TableKind kind,
                                    const TableOptions& options, Findings& findings);

/// The files of `path`. Throws InputError if there are none.
[[nodiscard]] std::vector<InputFile> open_files(const std::filesystem::path& path);

/// A long table that serves many sites, read once.
class LongTable {
 public:
  /// Keeps every series that the headers of `options.where` tell apart.
  LongTable(std::filesystem::path path, TableKind kind, const TableOptions& options);

  /// As `read_tables`, with the same options but for the cells of `where`, `step` and `at`.
  [[nodiscard]] std::vector<PlainTable> pick(const TableOptions& options, Findings& findings) const;

 private:
  std::filesystem::path path_;
  TableKind kind_;
  std::map<std::vector<std::string>, std::vector<Readings>> series_;
  Findings findings_;
};

}  // namespace pampero::formats
