#include "formats/inputs/read_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/error.h"
#include "formats/tables/delimited.h"
#include "formats/tables/encoding.h"
#include "formats/tables/file_list.h"
#include "formats/tables/long_table.h"
#include "formats/tables/surfrad.h"
#include "formats/weather/bzip2.h"
#include "formats/weather/grib.h"
#include "formats/weather/open_meteo.h"
#include "formats/weather/weather_form.h"

namespace pampero::formats {
namespace {

void refuse_series_options(const InputFile& file, const TableOptions& options) {
  if (options.where.empty() && options.sum_over.empty()) return;
  throw InputError(fmt::format(
      "{}: where (--where) and sum_over (--sum-over) are for tables with a header; remove them",
      file.path.string()));
}

std::vector<Readings> read_text_file(const InputFile& file, TableKind kind,
                                     const TableOptions& options, Keep keep, Findings& findings) {
  const bool is_weather = is_json(file);
  if (!is_weather && !is_surfrad(file, options))
    return read_delimited(file, kind, options, findings, keep);
  refuse_series_options(file, options);
  if (is_weather) return read_open_meteo(file, kind, options, findings);
  std::vector<Readings> one;
  one.push_back(read_surfrad(file, kind, options, findings));
  return one;
}

void refuse_misplaced_runs(const Readings& readings, TableKind kind) {
  if (kind != TableKind::kAny && kind != TableKind::kWeather && !readings.issue_time.empty()) {
    throw InputError(
        fmt::format("{}: the table has issue times, as only weather does; list it under "
                    "weather, or set columns: {{issue_time: \"\"}}",
                    readings.file));
  }
}

bool holds_weather(const std::vector<Readings>& files, TableKind kind,
                   const TableOptions& options) {
  return kind == TableKind::kWeather ||
         (kind == TableKind::kAny &&
          (options.issue_time || std::ranges::any_of(files, &Readings::is_weather)));
}

/// A folder's files mostly say the same.
void drop_repeats(std::vector<std::string>& lines) {
  std::set<std::string> seen;
  std::erase_if(lines, [&](const std::string& line) { return !seen.insert(line).second; });
}

std::vector<Readings> read_series(const std::filesystem::path& path,
                                  std::span<const InputFile> inputs, TableKind kind,
                                  const TableOptions& options, Keep keep, Findings& findings) {
  check_options(options);
  std::vector<Readings> files;
  GribReader grib(options.at);
  for (const InputFile& input : inputs) {
    const InputFile file = unpack_bzip2(input);
    if (inputs.size() > 1 && ByteStream(file).next().empty()) {
      findings.warnings.push_back(fmt::format("{}: the file is empty", file.path.string()));
    } else if (is_grib(file)) {
      refuse_series_options(file, options);
      grib.read(file, findings);
    } else {
      try {
        for (Readings& readings : read_text_file(file, kind, options, keep, findings)) {
          if (!readings.is_faulty) refuse_misplaced_runs(readings, kind);
          files.push_back(std::move(readings));
        }
      } catch (const SavedError& error) {
        if (files.empty() && !grib.used() && &input == &inputs.back()) throw;
        findings.warnings.push_back(fmt::format("{}. It is passed over", error.what()));
      }
    }
  }
  if (grib.used()) std::ranges::move(grib.finish(kind), std::back_inserter(files));
  if (files.empty()) throw InputError(fmt::format("{}: every file is empty", path.string()));
  return files;
}

std::vector<PlainTable> finish_tables(const std::filesystem::path& path,
                                      std::vector<Readings> files, TableKind kind,
                                      const TableOptions& options, Findings& findings) {
  std::vector<PlainTable> tables;
  if (holds_weather(files, kind, options)) {
    tables = to_weather_form(std::move(files), kind, options, findings);
  } else {
    tables.push_back(to_plain_form(std::move(files), kind, findings, options));
  }
  if (tables.front().table.empty()) {
    std::string asked;
    for (const auto& [header, cell] : options.where)
      asked += fmt::format("{} {} under {}", asked.empty() ? " with" : " and", quote(cell),
                           quote(header));
    findings.warnings.push_back(
        fmt::format("{}: there are no rows of data{}", path.string(), asked));
  }
  drop_repeats(findings.notes);
  drop_repeats(findings.warnings);
  return tables;
}

std::vector<PlainTable> read_all(const std::filesystem::path& path,
                                 std::span<const InputFile> files, TableKind kind,
                                 const TableOptions& options, Findings& findings) {
  return finish_tables(path, read_series(path, files, kind, options, Keep::kWanted, findings), kind,
                       options, findings);
}

}  // namespace

std::vector<InputFile> open_files(const std::filesystem::path& path) {
  std::vector<InputFile> files;
  for (const auto& each : list_table_files(path)) files.push_back(open_input(each));
  if (!files.empty()) return files;
  std::error_code error;
  throw InputError(fmt::format(
      "{}: {}; check the path", path.string(),
      is_directory(path, error) ? "the folder holds no files" : "there is no such file"));
}

PlainTable read_files(const std::filesystem::path& path, std::span<const InputFile> files,
                      TableKind kind, const TableOptions& options, Findings& findings) {
  std::vector<PlainTable> tables = read_all(path, files, kind, options, findings);
  if (tables.size() > 1) {
    throw InputError(fmt::format("{}: it holds {} weather models, where one table is needed",
                                 path.string(), tables.size()));
  }
  return std::move(tables.front());
}

std::vector<PlainTable> read_tables(const std::filesystem::path& path, TableKind kind,
                                    const TableOptions& options, Findings& findings) {
  return read_all(path, open_files(path), kind, options, findings);
}

PlainTable read_table(const std::filesystem::path& path, TableKind kind,
                      const TableOptions& options, Findings& findings) {
  return read_files(path, open_files(path), kind, options, findings);
}

LongTable::LongTable(std::filesystem::path path, TableKind kind, const TableOptions& options)
    : path_(std::move(path)), kind_(kind) {
  for (Readings& readings :
       read_series(path_, open_files(path_), kind, options, Keep::kAll, findings_)) {
    std::vector<Readings>& files = series_[readings.where];
    files.push_back(std::move(readings));
  }
  drop_repeats(findings_.notes);
  drop_repeats(findings_.warnings);
}

std::vector<PlainTable> LongTable::pick(const TableOptions& options, Findings& findings) const {
  const auto found = series_.find(wanted_cells(options));
  // Reading it alone finds what is wrong with it, and on which line.
  if (found != series_.end() && std::ranges::any_of(found->second, &Readings::is_faulty))
    return read_tables(path_, kind_, options, findings);
  findings = findings_;
  std::vector<Readings> files = found != series_.end() ? found->second : std::vector<Readings>(1);
  for (Readings& file : files) {
    for (const std::string& cell : file.where) file.file += ", for " + quote(cell);
  }
  return finish_tables(path_, std::move(files), kind_, options, findings);
}

}  // namespace pampero::formats
