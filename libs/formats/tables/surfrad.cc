#include "formats/tables/surfrad.h"

#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/missing.h"
#include "formats/tables/column_choice.h"
#include "formats/tables/numbers.h"
#include "formats/tables/row_reader.h"
#include "formats/tables/workbook/archive.h"

namespace pampero::formats {
namespace {

constexpr std::size_t kSurfradWidth = 48;
constexpr auto kSurfradColumns =
    std::to_array<std::pair<std::string_view, std::size_t>>({{"ghi", 8},
                                                             {"dni", 12},
                                                             {"dhi", 14},
                                                             {"temperature", 38},
                                                             {"wind_speed", 42},
                                                             {"wind_direction", 44},
                                                             {"pressure", 46}});
constexpr auto kSolradColumns =
    std::to_array<std::pair<std::string_view, std::size_t>>({{"ghi", 8}, {"dni", 10}, {"dhi", 12}});

/// The line "36.62 -116.02 1007 m version 1", which SOLRAD writes with a zone in place of "m".
std::optional<TextRow> find_station_line(const InputFile& file, const TableOptions& options) {
  constexpr std::size_t kLinesSearched = 4;
  Lines lines(file, options.encoding);
  for (auto line = lines.next(); line && lines.number() <= kLinesSearched; line = lines.next()) {
    const std::vector<std::string> cells =
        absl::StrSplit(std::string(*line), absl::ByAnyChar(" \t"), absl::SkipEmpty());
    if (cells.size() == 6 && cells[4] == "version" && read_number(cells[0]).with_point &&
        read_number(cells[1]).with_point) {
      return TextRow{lines.number(), cells};
    }
  }
  return std::nullopt;
}

Time read_surfrad_time(RowReader& rows) {
  const auto part = [&](std::size_t column, int most) {
    const double number = rows.number(column);
    if (!(number >= 0 && number <= most))
      rows.fail("the row's date or time is damaged; correct it");
    return static_cast<int>(number);
  };
  const Stamp stamp{.year = part(0, 9999),
                    .day = part(3, 31),
                    .month = part(2, 12),
                    .clock = Clock{std::chrono::minutes{60 * part(4, 24) + part(5, 59)}}};
  return Time{rows.wall_time(stamp, 0).time_since_epoch()};
}

}  // namespace

bool is_surfrad(const InputFile& file, const TableOptions& options) {
  return !is_zip(file) && find_station_line(file, options).has_value();
}

Readings read_surfrad(const InputFile& file, TableKind kind, const TableOptions& options,
                      Findings& findings) {
  const TextRow station = *find_station_line(file, options);
  ColumnList list{.place = fmt::format("{}:{}", file.path.string(), station.line),
                  .headers = std::vector<std::string>(kSurfradWidth),
                  .units = std::vector<std::string>(kSurfradWidth)};
  using Columns = std::span<const std::pair<std::string_view, std::size_t>>;
  for (const auto& [name, index] :
       station.cells[3] == "m" ? Columns(kSurfradColumns) : Columns(kSolradColumns)) {
    list.headers[index] = name;
  }
  findings.notes.emplace_back("a SURFRAD or SOLRAD file, in UTC");
  Readings readings{.file = file.path.string(),
                    .columns = choose_columns(list, kind, options, findings),
                    .stamp = options.stamp.value_or(StampAt::kEnd),
                    .interval = options.interval};

  TableOptions with_points = options;
  with_points.decimal = '.';
  // Later versions of the format add columns at the end.
  RowReader rows(
      file, {.delimiter = ' ', .header = {station.line, list.headers}, .width = 2 * kSurfradWidth},
      with_points);
  while (rows.next()) {
    if (rows.cut_short() && rows.text(kSolradColumns.back().second + 1).empty()) {
      findings.warnings.push_back(rows.place() +
                                  ": the file ends within this row, which is left out");
      continue;
    }
    readings.time.push_back(read_surfrad_time(rows));
    for (ReadColumn& column : readings.columns) {
      column.values.push_back(rows.text(column.index + 1) == "0" ? rows.number(column.index)
                                                                 : kMissing);
    }
  }
  return readings;
}

}  // namespace pampero::formats
