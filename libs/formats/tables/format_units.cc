#include "formats/tables/format_units.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "formats/tables/column_names.h"
#include "formats/tables/encoding.h"
#include "formats/tables/unit_factor.h"
#include "formats/tables/words.h"
#include "formats/tables/workbook/sheet_rows.h"

namespace pampero::formats {
namespace {

using LiteralsByColumn = std::map<std::size_t, std::set<std::string>>;

LiteralsByColumn read_literals(const Heading& heading) {
  std::set<std::string_view> distinct;
  for (const auto& [style, literal] : heading.sheet->book->literals) distinct.insert(literal);
  LiteralsByColumn found;
  if (distinct.empty() || heading.sample.empty()) return found;
  SheetRows rows(heading.sheet);
  std::vector<std::string_view> cells;
  std::vector<CellKind> kinds;
  while (const std::size_t line = rows.next(cells, kinds)) {
    // With one text in the whole workbook, no column changes its unit further down.
    if (distinct.size() == 1 && line > heading.sample.back().line) break;
    if (line <= heading.header.line) continue;
    for (const auto& [column, literal] : rows.literals()) found[column].emplace(literal);
  }
  return found;
}

/// What the column measures, by the user's word or else by its header.
std::string variable_of_column(std::size_t column, const ColumnList& list,
                               const TableOptions& options, std::string_view unit_text) {
  for (const auto& [variable, header] : options.columns) {
    if (to_key(header) == to_key(list.headers[column]) || header == std::to_string(column + 1))
      return variable;
  }
  const std::string own = interpret_header(list.headers[column], "").variable;
  return own.empty() ? interpret_header(list.headers[column], unit_text).variable : own;
}

}  // namespace

void find_units_in_formats(const Heading& heading, const TableOptions& options, ColumnList& list,
                           Findings& findings) {
  if (!heading.sheet) return;
  for (const auto& [column, literals] : read_literals(heading)) {
    if (column >= list.headers.size() || list.headers[column].empty()) continue;
    const std::string variable = variable_of_column(column, list, options, *literals.begin());
    const auto quantity = quantity_of(variable);
    if (!quantity || options.units.contains(variable)) continue;
    const auto unit_of = [&](const std::string& text) {
      return *quantity == Quantity::kPrice ? interpret_header(variable, text).unit_of(*quantity)
                                           : find_scaled_unit(text, *quantity);
    };
    std::map<std::string, std::string> shown;
    for (const std::string& literal : literals) {
      if (const auto unit = unit_of(literal)) shown.try_emplace(describe_unit(*unit), literal);
    }
    if (shown.empty()) continue;
    std::string text;
    for (const auto& [name, literal] : shown) text += (text.empty() ? "" : " and ") + literal;

    const auto stated =
        interpret_header(list.headers[column], list.units[column]).unit_of(*quantity);
    if (!stated && list.units[column].empty()) {
      // Several units make a text that is none, which is refused by name.
      list.units[column] = text;
    } else if (stated &&
               (shown.size() > 1 ||
                unit_of(text).value_or(*stated).is_energy != stated->is_energy ||
                std::abs(unit_of(text).value_or(*stated).scale / stated->scale - 1) > 1e-9)) {
      findings.warnings.push_back(fmt::format(
          "{}: {} is read in {}, but its cells' format shows {}; if that is right, set units "
          "(--unit "
          "{}=UNIT)",
          list.place, quote(list.headers[column]), stated->name, quote(text), variable));
    }
  }
}

}  // namespace pampero::formats
