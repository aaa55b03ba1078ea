#include "formats/inputs/read_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/error.h"
#include "formats/tables/delimited.h"
#include "formats/tables/file_list.h"
#include "formats/tables/surfrad.h"
#include "formats/weather/grib.h"
#include "formats/weather/issue_time.h"
#include "formats/weather/open_meteo.h"

namespace pampero::formats {
namespace {

Readings read_text_file(const InputFile& file, TableKind kind, const TableOptions& options,
                        Findings& findings) {
  Readings readings = is_json(file)               ? read_open_meteo(file, kind, options, findings)
                      : is_surfrad(file, options) ? read_surfrad(file, kind, options, findings)
                                                  : read_delimited(file, kind, options, findings);
  if (kind == TableKind::kWeather || (kind == TableKind::kAny && options.issue_time)) {
    supply_issue_time(readings, options, findings);
  } else if (kind != TableKind::kAny && !readings.issue_time.empty()) {
    throw InputError(
        fmt::format("{}: the table has issue times, as only weather does; list it under "
                    "weather, or set columns: {{issue_time: \"\"}}",
                    readings.file));
  }
  return readings;
}

/// A folder's files mostly say the same.
void drop_repeats(std::vector<std::string>& lines) {
  std::set<std::string> seen;
  std::erase_if(lines, [&](const std::string& line) { return !seen.insert(line).second; });
}

}  // namespace

PlainTable read_table(const std::filesystem::path& path, TableKind kind,
                      const TableOptions& options, Findings& findings) {
  check_options(options);
  const auto paths = list_table_files(path);
  if (paths.empty()) {
    std::error_code error;
    throw InputError(fmt::format(
        "{}: {}; check the path", path.string(),
        is_directory(path, error) ? "the folder holds no files" : "there is no such file"));
  }
  std::vector<Readings> files;
  GribReader grib(options.at);
  for (const auto& each : paths) {
    const InputFile file = open_input(each);
    if (paths.size() > 1 && ByteStream(file).next().empty()) {
      findings.warnings.push_back(fmt::format("{}: the file is empty", each.string()));
    } else if (is_grib(file)) {
      grib.read(file, findings);
    } else {
      files.push_back(read_text_file(file, kind, options, findings));
    }
  }
  if (grib.used()) files.push_back(grib.finish(kind));
  if (files.empty()) throw InputError(fmt::format("{}: every file is empty", path.string()));

  PlainTable plain = to_plain_form(std::move(files), kind, findings);
  if (plain.table.empty())
    findings.warnings.push_back(path.string() + ": there are no rows of data");
  drop_repeats(findings.notes);
  drop_repeats(findings.warnings);
  return plain;
}

}  // namespace pampero::formats
