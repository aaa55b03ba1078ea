#include "formats/tables/delimited.h"

#include <absl/strings/ascii.h>
#include <fmt/format.h>

#include <algorithm>

#include "formats/tables/column_choice.h"
#include "formats/tables/column_names.h"
#include "formats/tables/numbers.h"
#include "formats/tables/repeated_hours.h"
#include "formats/tables/row_times.h"
#include "formats/tables/title_facts.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

bool could_be_header(const TextRow& row) {
  const auto is_name = [](const std::string& cell) {
    return std::ranges::any_of(cell, [](char c) { return absl::ascii_isalpha(c) || !absl::ascii_isascii(c); });
  };
  const auto empty = std::ranges::count(row.cells, "");
  return row.cells.size() > 1 &&
         2 * std::ranges::count_if(row.cells, is_name) >= std::ssize(row.cells) - empty &&
         std::ranges::none_of(row.cells, [](const std::string& cell) {
           return !read_number(cell).with_point && (read_stamp(cell) || split_period(cell));
         });
}

/// Times below it make a row a header, and each name that is known makes it likelier.
int score_header(std::span<const TextRow> rows, const TableOptions& options) {
  constexpr std::size_t kMostNamesJudged = 64;
  const TextRow& header = rows.front();
  if (!could_be_header(header)) return 0;
  const auto layout = find_time_layout(header, rows.subspan(1), options);
  if (!layout) return 0;
  const auto names = std::span(header.cells).first(std::min(header.cells.size(), kMostNamesJudged));
  const auto known = std::ranges::count_if(names, [&](const std::string& cell) {
    return std::ranges::count(options.columns, cell, [](const auto& named) { return named.second; }) > 0 ||
           (!find_unit(cell) && !interpret_header(cell, "").variable.empty());
  });
  // With no data below it, a row must make its case by its names.
  if (layout->extra_header_rows + 1 == rows.size()) return known > 0 ? 1 : 0;
  return 2 + 2 * layout->named_columns + static_cast<int>(known);
}

/// The unit in the rows between the header and the data, in a row just above it, or in the titles.
std::string unit_apart(const Heading& heading, const TimeLayout& layout, std::size_t column) {
  const auto rows = std::span(heading.sample).first(layout.extra_header_rows);
  for (const TextRow& row : rows) {
    if (find_unit(row.cell(column))) return std::string(row.cell(column));
  }
  const auto has_units = [](const TextRow& row) {
    return std::ranges::any_of(row.cells, [](const auto& cell) { return find_unit(cell).has_value(); });
  };
  if (!rows.empty() && has_units(rows.front()) && !means_no_value(rows.front().cell(column))) {
    return std::string(rows.front().cell(column));
  }
  if (!heading.titles.empty() && find_unit(heading.titles.back().cell(column)) &&
      heading.titles.back().cells.size() <= heading.width) {
    return std::string(heading.titles.back().cell(column));
  }
  return unit_in_titles(heading.titles, heading.header.cell(column));
}

ColumnList list_columns(const InputFile& file, const Heading& heading, const TimeLayout& layout) {
  ColumnList list{.place = fmt::format("{}:{}", file.path.string(), heading.header.line),
                  .headers = heading.header.cells};
  for (const std::size_t column : layout.columns()) list.headers[column].clear();
  for (std::size_t column = 0; column < list.headers.size(); ++column) {
    list.units.push_back(list.headers[column].empty() ? "" : unit_apart(heading, layout, column));
  }
  return list;
}

/// The user's options, with what the file says of itself where they are silent.
TableOptions complete_options(TableOptions options, const Heading& heading, const TimeLayout& layout) {
  if (options.time_zone.empty()) options.time_zone = layout.zone_name;
  for (const TextRow& row : std::span(heading.sample).first(layout.extra_header_rows)) {
    for (const std::size_t column : layout.columns()) {
      if (options.time_zone.empty()) options.time_zone = zone_in_text(row.cell(column));
    }
  }
  if (options.time_zone.empty()) options.time_zone = zone_in_titles(heading.titles);
  if (!options.date_order) options.date_order = layout.date_order;
  if (!options.interval) options.interval = layout.interval;
  if (!options.stamp || layout.is_period) options.stamp = layout.stamp;
  // NREL's NSRDB gives the sky at the stamp itself.
  if (!options.stamp && std::ranges::any_of(heading.titles, [](const TextRow& title) {
        return title.cell(0) == "NSRDB";
      })) {
    options.stamp = StampAt::kInstant;
  }
  return options;
}

/// Reads the rows below the header into `readings`, whose columns are chosen.
class BodyReader {
 public:
  BodyReader(RowReader& rows, const TimeLayout& layout, Readings& readings, Findings& findings)
      : rows_(rows), layout_(layout), times_(rows, layout), readings_(readings), findings_(findings) {}

  void read() {
    const auto& sample = rows_.heading().sample;
    const std::size_t extra = layout_.extra_header_rows;
    const std::size_t last_header_line = extra > 0 ? sample[extra - 1].line : 0;
    while (rows_.next()) {
      if (rows_.line() <= last_header_line) continue;
      if (rows_.cut_short()) {
        warn("the file ends within this row, which is left out");
      } else if (const auto instants = times_.read()) {
        add_row(*instants);
      } else {
        pass_over_row();
      }
    }
    repeated_.settle(readings_.time, readings_.issue_time, readings_.file, findings_);
    if (passed_over_ > 1) {
      findings_.warnings.push_back(fmt::format("{}: in all, {} rows with no time are left out",
                                               readings_.file, passed_over_));
    }
  }

 private:
  void add_row(const TimeZone::Instants& instants) {
    if (instants.skipped && !has_values()) return;
    if (instants.skipped && !is_stamp_of_jump(instants.first)) {
      rows_.fail(fmt::format(
          "clocks jumped over {} as daylight saving began; if this clock keeps one offset all year, "
          "give that in time_zone (--time-zone), such as UTC-3", quote(times_.text())));
    }
    if (readings_.time.empty() && times_.short_year()) {
      warn(fmt::format("{} has a year of two digits, and is read as {}; if that is wrong, write the "
                       "year in full", quote(times_.text()), format_time(instants.first)));
    }
    if (instants.first != instants.second) repeated_.add(readings_.time.size(), rows_.line(), instants);
    readings_.time.push_back(instants.first);
    if (layout_.issue_time) readings_.issue_time.push_back(read_issue_time());
    for (ReadColumn& column : readings_.columns) column.values.push_back(rows_.number(column.index));
    check_jump();
  }

  /// A meter that stamps the ends of intervals may write the 02:00 that clocks jump from. It is
  /// told from a clock that ignores daylight saving by the next row, which must be later.
  bool is_stamp_of_jump(Time jump) {
    if (jump_ == jump) return false;
    jump_ = jump;
    jump_row_ = readings_.time.size();
    return true;
  }

  void check_jump() const {
    const std::vector<Time>& time = readings_.time;
    const std::size_t row = time.size() - 1;
    if (!jump_ || row == 0 || row < jump_row_ || row > jump_row_ + 1 || time[row] != time[row - 1]) return;
    rows_.fail("this row and the one before are the same instant, since clocks jumped forward here; "
               "if this clock keeps one offset all year, give that in time_zone (--time-zone), such "
               "as UTC-3");
  }

  Time read_issue_time() {
    const std::string_view cell = rows_.text(*layout_.issue_time);
    if (readings_.issue_time.empty() || (!cell.empty() && cell != issue_text_)) {
      issue_text_ = cell;
      return rows_.time(*layout_.issue_time);
    }
    return readings_.issue_time.back();
  }

  [[nodiscard]] bool has_values() const {
    return std::ranges::any_of(readings_.columns, [&](const ReadColumn& column) {
      const auto [with_point, with_comma] = read_number(rows_.text(column.index));
      return with_point || with_comma;
    });
  }

  /// Totals, footnotes and a repeated row of units are no error. A damaged time is one.
  void pass_over_row() {
    const std::string text = times_.text();
    const bool starts_as_time = !text.empty() && absl::ascii_isdigit(text.front());
    if (starts_as_time && has_values()) {
      rows_.fail(fmt::format("{} is not a time; correct it, or name the right column in columns "
                             "(--column time=HEADER)", quote(text)));
    }
    if (++passed_over_ == 1) warn(fmt::format("{} is not a time, and the row is left out", quote(text)));
  }

  void warn(std::string_view problem) {
    findings_.warnings.push_back(fmt::format("{}: {}", rows_.place(), problem));
  }

  RowReader& rows_;
  const TimeLayout& layout_;
  RowTimes times_;
  Readings& readings_;
  Findings& findings_;
  RepeatedHours repeated_;
  std::string issue_text_;
  std::optional<Time> jump_;
  std::size_t jump_row_ = 0;
  std::size_t passed_over_ = 0;
};

void describe_times(const Heading& heading, const TimeLayout& layout, const TableOptions& options,
                    Findings& findings) {
  std::vector<std::string> headers;
  for (const std::size_t column : layout.columns()) headers.push_back(quote(heading.header.cell(column)));
  findings.notes.push_back(fmt::format("time is {}{}{}", fmt::join(headers, ", "),
                                       options.time_zone.empty() ? "" : ", in ", options.time_zone));
}

}  // namespace

Readings read_delimited(const InputFile& file, TableKind kind, const TableOptions& options,
                        Findings& findings) {
  const Heading heading = find_heading(
      file, options.encoding, [&](auto rows) { return score_header(rows, options); },
      "times and values below it; add one, or name the time's column in columns (--column "
      "time=HEADER)");
  const TimeLayout layout = *find_time_layout(heading.header, heading.sample, options);
  const ColumnList list = list_columns(file, heading, layout);
  for (const auto& [role, header] : options.columns) {
    if (!header.empty()) static_cast<void>(find_named_column(heading.header.cells, header, list.place));
  }
  const TableOptions completed = complete_options(options, heading, layout);
  if (options.time_zone.empty() && is_among(completed.time_zone, "CET EET WET")) {
    findings.warnings.push_back(fmt::format(
        "{}: {} is taken to follow daylight saving; if it does not, give its offset in time_zone "
        "(--time-zone)", list.place, completed.time_zone));
  }
  describe_times(heading, layout, completed, findings);

  Readings readings{.file = file.path.string(),
                    .columns = choose_columns(list, kind, options, findings),
                    .stamp = completed.stamp.value_or(StampAt::kEnd),
                    .interval = completed.interval,
                    .is_weather = layout.issue_time.has_value()};
  RowReader rows(file, heading, completed);
  BodyReader(rows, layout, readings, findings).read();
  return readings;
}

}  // namespace pampero::formats
