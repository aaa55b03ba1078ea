#include "formats/tables/side_tables.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/error.h"
#include "formats/tables/numbers.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

/// "time", of "Time.1" and "time 2".
std::vector<std::string> unnumbered_words(std::string_view header) {
  std::vector<std::string> words = header_words(header);
  std::erase_if(words, [](const std::string& word) { return absl::ascii_isdigit(word.front()); });
  return words;
}

/// The columns of dates that each belong to a table: `own`, those with its name, and those after
/// an empty column.
std::set<std::size_t> find_table_dates(const Heading& heading, const TimeLayout& layout,
                                       std::size_t own) {
  std::set<std::size_t> dates{own};
  const std::vector<std::size_t> taken = layout.columns();
  const TextRow& header = heading.header;
  for (std::size_t column = 0; column < header.cells.size(); ++column) {
    if (header.cell(column).empty() || std::ranges::count(taken, column) > 0) continue;
    const bool is_namesake =
        unnumbered_words(header.cell(column)) == unnumbered_words(header.cell(own));
    if (!is_namesake && (column < 2 || !header.cell(column - 1).empty())) continue;
    if (std::ranges::any_of(heading.sample, [&](const TextRow& row) {
          const std::string_view cell = row.cell(column);
          return (is_namesake || !read_number(cell).with_point) &&
                 (read_stamp(cell) || split_period(cell));
        })) {
      dates.insert(column);
    }
  }
  return dates;
}

/// The nearest of `dates` with no empty column between, and to the left if there is one.
std::optional<std::size_t> dates_of_column(std::size_t column, const TextRow& header,
                                           const std::set<std::size_t>& dates) {
  for (std::size_t at = column; at-- > 0;) {
    if (dates.contains(at)) return at;
    if (header.cell(at).empty()) break;
  }
  for (std::size_t at = column + 1; !header.cell(at).empty(); ++at) {
    if (dates.contains(at)) return at;
  }
  return std::nullopt;
}

/// The first line with a value in `column` whose times at `other` are not those of the layout.
std::optional<std::size_t> line_with_other_time(RowReader rows, const TimeLayout& layout,
                                                std::size_t other, std::size_t column) {
  const std::size_t own = *layout.date;
  const TextRow& header = rows.heading().header;
  const bool has_clock =
      layout.clock && unnumbered_words(header.cell(*layout.clock)) ==
                          unnumbered_words(header.cell(other + *layout.clock - own));
  while (rows.next()) {
    if (!read_number(rows.text(column)).with_point && !read_number(rows.text(column)).with_comma)
      continue;
    if (rows.text(own) != rows.text(other) ||
        (has_clock && rows.text(*layout.clock) != rows.text(other + *layout.clock - own))) {
      return rows.line();
    }
  }
  return std::nullopt;
}

}  // namespace

void leave_out_other_tables(const RowReader& rows, const TimeLayout& layout,
                            const TableOptions& options, std::vector<ReadColumn>& chosen,
                            Findings& findings) {
  if (!layout.date) return;
  const Heading& heading = rows.heading();
  const std::set<std::size_t> dates = find_table_dates(heading, layout, *layout.date);
  if (dates.size() == 1) return;
  const bool is_time_named = options.columns.contains("time") || options.columns.contains("date");
  std::vector<ReadColumn> kept;
  std::string problem;
  for (ReadColumn& column : chosen) {
    const bool is_named = options.columns.contains(column.variable);
    const auto other = dates_of_column(column.index, heading.header, dates);
    // Neighbours, such as the time in two zones, are of one table.
    const bool is_apart =
        other && std::max(*other, *layout.date) - std::min(*other, *layout.date) > 1;
    const auto line = is_apart && !(is_named && is_time_named)
                          ? line_with_other_time(rows.reopened(), layout, *other, column.index)
                          : std::nullopt;
    if (!line) {
      kept.push_back(std::move(column));
      continue;
    }
    problem = fmt::format(
        "{}: {} in column {} belongs to another table, whose times in column {} differ "
        "from those in column {} at line {}; to read it, name its times in columns (--column "
        "{}={})",
        rows.place(), quote(heading.header.cell(column.index)), column.index + 1, *other + 1,
        *layout.date + 1, *line, layout.clock ? "date" : "time", *other + 1);
    if (layout.clock) problem += ", and its time of day too (--column time=NUMBER)";
    if (is_named || (column.variable == "power" && !is_time_named)) throw InputError(problem);
    findings.warnings.push_back(problem + ". It is left out");
  }
  if (kept.empty()) throw InputError(problem);
  chosen = std::move(kept);
}

}  // namespace pampero::formats
