#include "formats/tables/delimited.h"

#include <absl/strings/ascii.h>
#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "formats/tables/column_choice.h"
#include "formats/tables/column_names.h"
#include "formats/tables/currency.h"
#include "formats/tables/format_units.h"
#include "formats/tables/numbers.h"
#include "formats/tables/side_tables.h"
#include "formats/tables/table_body.h"
#include "formats/tables/title_facts.h"
#include "formats/tables/words.h"
#include "formats/tables/workbook/workbook.h"

namespace pampero::formats {
namespace {

bool could_be_header(const TextRow& row) {
  const auto is_name = [](const std::string& cell) {
    return std::ranges::any_of(
        cell, [](char c) { return absl::ascii_isalpha(c) || !absl::ascii_isascii(c); });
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
    return std::ranges::count(options.columns, cell,
                              [](const auto& named) { return named.second; }) > 0 ||
           (!find_unit(cell) && !interpret_header(cell, "").variable.empty());
  });
  // With no times below it, a row must make its case by its names.
  if (!layout->is_borne_out) return known > 0 ? 1 : 0;
  return 2 + 2 * layout->named_columns + static_cast<int>(known);
}

/// The unit in the rows between the header and the data, in a row just above it, or in the titles.
std::string unit_apart(const Heading& heading, const TimeLayout& layout, std::size_t column) {
  const auto rows = std::span(heading.sample).first(layout.extra_header_rows);
  for (const TextRow& row : rows) {
    if (find_unit(row.cell(column))) return std::string(row.cell(column));
  }
  const auto has_units = [](const TextRow& row) {
    return std::ranges::any_of(row.cells,
                               [](const auto& cell) { return find_unit(cell).has_value(); });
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
                  .headers = heading.header.cells,
                  .has_runs = layout.issue_time.has_value()};
  for (const std::size_t column : layout.columns()) list.headers[column].clear();
  for (std::size_t column = 0; column < list.headers.size(); ++column) {
    list.units.push_back(list.headers[column].empty() ? "" : unit_apart(heading, layout, column));
  }
  return list;
}

/// Empty if the file does not say.
std::string stated_zone(const Heading& heading, const TimeLayout& layout) {
  if (!layout.zone_name.empty()) return layout.zone_name;
  for (const TextRow& row : std::span(heading.sample).first(layout.extra_header_rows)) {
    for (const std::size_t column : layout.columns()) {
      if (std::string zone = zone_in_text(row.cell(column)); !zone.empty()) return zone;
    }
  }
  return zone_in_titles(heading.titles);
}

/// What is doubtful about the zone that the file states and the one that the user gave, if
/// anything.
std::string doubt_about_zone(const std::string& stated, const std::string& given) {
  if (is_among(stated, "CET EET WET")) {
    return given.empty() ? stated +
                               " is taken to follow daylight saving; if it does not, give its "
                               "offset in time_zone (--time-zone)"
                         : "";
  }
  if (stated.empty() || given.empty()) return "";
  const auto agree_on = [&](std::string_view day) {
    return TimeZone::named(stated).offset(*parse_time(day)) ==
           TimeZone::named(given).offset(*parse_time(day));
  };
  if (agree_on("2025-01-15") && agree_on("2025-07-15")) return "";
  return fmt::format(
      "the file says that its times are in {}, but they are read in {}, as time_zone (--time-zone) "
      "asks",
      stated, given);
}

/// The user's options, with what the file says of itself where they are silent.
TableOptions complete_options(TableOptions options, const Heading& heading,
                              const TimeLayout& layout) {
  if (options.time_zone.empty()) options.time_zone = stated_zone(heading, layout);
  if (!options.date_order) options.date_order = layout.date_order;
  if (!options.stamp || layout.is_period || layout.end) options.stamp = layout.stamp;
  // NREL's NSRDB gives the sky at the stamp itself.
  if (!options.stamp && std::ranges::any_of(heading.titles, [](const TextRow& title) {
        return title.cell(0) == "NSRDB";
      })) {
    options.stamp = StampAt::kInstant;
  }
  return options;
}

void describe_times(const Heading& heading, const TimeLayout& layout, const TableOptions& options,
                    Findings& findings) {
  std::vector<std::string> headers;
  for (const std::size_t column : layout.columns())
    headers.push_back(quote(heading.header.cell(column)));
  findings.notes.push_back(fmt::format("time is {}{}{}", fmt::join(headers, ", "),
                                       options.time_zone.empty() ? "" : ", in ",
                                       options.time_zone));
}

/// Whether a sheet has times, and a column that is wanted.
bool holds_data(const Heading& heading, TableKind kind, const TableOptions& options) {
  const auto layout = find_time_layout(heading.header, heading.sample, options);
  if (!layout || !layout->is_borne_out) return false;
  for (std::size_t column = 0; column < heading.header.cells.size(); ++column) {
    const std::string& header = heading.header.cells[column];
    const bool is_named = std::ranges::any_of(options.columns, [&](const auto& named) {
      return quantity_of(named.first) && !header.empty() && to_key(named.second) == to_key(header);
    });
    if (is_named ||
        serves(kind, interpret_header(header, unit_apart(heading, *layout, column)).variable))
      return true;
  }
  return false;
}

Heading find_table(const InputFile& file, TableKind kind, const TableOptions& options) {
  return find_heading(
      file, options.encoding, [&](auto rows) { return score_header(rows, options); },
      "times and values below it; add one, or name the time's column in columns (--column "
      "time=HEADER)",
      {options.sheet, [&](const Heading& sheet) { return holds_data(sheet, kind, options); }});
}

std::vector<std::size_t> unused_columns(const ColumnList& list,
                                        const std::vector<ReadColumn>& chosen) {
  std::vector<std::size_t> unused;
  for (std::size_t column = 0; column < list.headers.size(); ++column) {
    if (!list.headers[column].empty() &&
        std::ranges::count(chosen, column, &ReadColumn::index) == 0)
      unused.push_back(column);
  }
  return unused;
}

/// ENTSO-E's downloads have the currency in a column of its own.
void note_currencies(const Heading& heading, const ColumnList& list,
                     std::vector<ReadColumn>& columns) {
  const std::size_t apart =
      std::ranges::find(list.headers, "currency", to_key) - list.headers.begin();
  for (ReadColumn& column : columns) {
    if (quantity_of(column.variable) != Quantity::kPrice) continue;
    note_currency(currency_in(column.header + ' ' + list.units[column.index]), column);
    if (!column.labels.empty() || apart == list.headers.size()) continue;
    for (const TextRow& row : heading.sample) note_currency(currency_in(row.cell(apart)), column);
  }
}

/// Whether a day's hours are numbered from 0, or a clock beside the date runs from the midnight
/// that begins the table to one row before the one that ends it.
bool looks_like_starts(const Heading& heading, const TimeLayout& layout, const Readings& readings,
                       const std::string& zone_name) {
  if (!layout.clock || readings.time.size() < 2) return false;
  if (layout.numbering == TimeLayout::Numbering::kHours) {
    const auto has_hour = [&](int hour) {
      return std::ranges::any_of(heading.sample, [&](const TextRow& row) {
        const std::string_view cell = row.cell(*layout.clock);
        return !cell.contains(':') && read_period_number(cell) == hour;
      });
    };
    if (has_hour(0)) return !has_hour(24);
  }
  if (zone_name.empty()) return false;
  const TimeZone zone = TimeZone::named(zone_name);
  const auto is_midnight = [&](Time time) { return hour_of_day(time + zone.offset(time)) == 0; };
  const auto [first, last] = std::ranges::minmax(readings.time);
  const Duration spacing = std::chrono::abs(readings.time[1] - readings.time[0]);
  return spacing < std::chrono::days{1} && is_midnight(first) && !is_midnight(last) &&
         is_midnight(last + spacing);
}

void warn_of_starts_read_as_ends(const Heading& heading, const TimeLayout& layout,
                                 const TableOptions& options, const Readings& readings,
                                 Findings& findings) {
  constexpr std::string_view kProblem =
      "its days begin with hour 0 and have no hour 24, as starts do, but each stamp is read as the "
      "end of its interval; set stamp (--stamp) to start, or to end if that is right";
  const auto is_metered = [](const ReadColumn& column) {
    return is_among(column.variable, "power ghi gti");
  };
  // Once is enough for a folder.
  const auto is_said = [&](const std::string& warning) { return warning.ends_with(kProblem); };
  if (!options.stamp && !readings.is_weather && std::ranges::any_of(readings.columns, is_metered) &&
      std::ranges::none_of(findings.warnings, is_said) &&
      looks_like_starts(heading, layout, readings, options.time_zone)) {
    findings.warnings.push_back(fmt::format("{}: {}", readings.file, kProblem));
  }
}

}  // namespace

std::vector<Readings> read_delimited(const InputFile& file, TableKind kind,
                                     const TableOptions& options, Findings& findings, Keep keep) {
  const Heading heading = find_table(file, kind, options);
  if (heading.sheet) findings.notes.push_back("the sheet is " + quote(heading.sheet->name));
  const TimeLayout layout = *find_time_layout(heading.header, heading.sample, options);
  ColumnList list = list_columns(file, heading, layout);
  for (const auto& [role, header] : options.columns) {
    if (!header.empty())
      static_cast<void>(find_named_column(heading.header.cells, header, list.place));
  }
  const TableOptions completed = complete_options(options, heading, layout);
  if (const auto doubt = doubt_about_zone(stated_zone(heading, layout), options.time_zone);
      !doubt.empty()) {
    findings.warnings.push_back(fmt::format("{}: {}", list.place, doubt));
  }
  describe_times(heading, layout, completed, findings);

  RowReader rows(file, heading, completed);
  const SeriesColumns series(heading, options, list.place);
  for (const std::size_t column : series.columns()) list.headers[column].clear();
  BodyPlan plan{completed, layout, series, keep, find_units_in_rows(rows, series, options, list)};
  find_units_in_formats(heading, options, list, findings);
  plan.blank = {.file = file.path.string(),
                .columns = choose_columns(list, kind, options, findings),
                .stamp = completed.stamp.value_or(StampAt::kEnd),
                .interval = completed.interval,
                .is_weather = layout.issue_time.has_value()};
  leave_out_other_tables(rows, layout, options, plan.blank.columns, findings);
  note_currencies(heading, list, plan.blank.columns);
  const auto unused = unused_columns(list, plan.blank.columns);
  if (series.columns().empty()) refuse_interleaved(heading, unused, list.place);
  std::vector<Readings> all = read_body(rows, plan, findings);
  if (kind != TableKind::kWeather)
    warn_of_starts_read_as_ends(heading, layout, completed, all.front(), findings);

  // It finds the heading anew, so that a folder's files do not each hold their first rows.
  const auto find_header = [=]() {
    RowReader again(file, find_table(file, kind, options), completed);
    return find_series_header(std::move(again), layout, series, unused);
  };
  const auto shared = std::make_shared<decltype(find_header)>(find_header);
  for (Readings& readings : all) readings.find_series_header = [shared] { return (*shared)(); };
  return all;
}

}  // namespace pampero::formats
