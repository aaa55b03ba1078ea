#include "formats/tables/row_units.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/missing.h"
#include "formats/tables/column_names.h"
#include "formats/tables/currency.h"
#include "formats/tables/numbers.h"
#include "formats/tables/plain_units.h"
#include "formats/tables/unit_factor.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

bool holds_units(const Heading& heading, std::size_t column) {
  const auto words = header_words(heading.header.cell(column));
  const bool is_named = std::ranges::any_of(words, [](const std::string& word) {
    return is_among(word, "unit units uom unidad unidades unidade einheit unite unita eenheid");
  });
  const auto is_unmistakable = [&](const TextRow& row) {
    return is_among(row.cell(column), "W kW MW Wh kWh MWh W/m2 W/m² m/s");
  };
  return is_named || (!heading.sample.empty() && is_unmistakable(heading.sample.back()) &&
                      is_unmistakable(heading.sample[heading.sample.size() / 2]));
}

/// The first row that is wanted and has a cell in `column`.
std::optional<TextRow> first_row_with(std::size_t column, RowReader rows,
                                      const SeriesColumns& series) {
  while (rows.next()) {
    if (rows.text(column).empty() || !series.is_wanted(rows)) continue;
    TextRow row;
    for (std::size_t i = 0; i < rows.heading().width; ++i) row.cells.emplace_back(rows.text(i));
    return row;
  }
  return std::nullopt;
}

/// The column nearest to `unit_column`, and left of it if two are, that could be in its unit.
std::optional<std::size_t> column_in_unit(std::size_t unit_column, const TextRow& row,
                                          const TableOptions& options, const ColumnList& list) {
  const std::string_view text = row.cell(unit_column);
  // These are refused later, by name.
  const bool is_not_active = is_among(fold(text), "va var kva kvar mva mvar kvah kvarh");
  const auto unit = find_unit(is_not_active ? "kW" : text);
  if (!unit) return std::nullopt;
  const auto fits = [&](std::size_t column) {
    if (column >= list.headers.size() || list.headers[column].empty()) return false;
    const auto [with_point, with_comma] = read_number(row.cell(column));
    if (!with_point && !with_comma && !means_no_value(row.cell(column))) return false;
    for (const auto& [variable, header] : options.columns) {
      if (to_key(header) == to_key(list.headers[column]) || header == std::to_string(column + 1))
        return quantity_of(variable) == unit->quantity;
    }
    return quantity_of(interpret_header(list.headers[column], unit->name).variable) ==
           unit->quantity;
  };
  for (std::size_t distance = 1; distance < list.headers.size(); ++distance) {
    if (distance <= unit_column && fits(unit_column - distance)) return unit_column - distance;
    if (fits(unit_column + distance)) return unit_column + distance;
  }
  return std::nullopt;
}

}  // namespace

UnitColumns find_units_in_rows(const RowReader& rows, const SeriesColumns& series,
                               const TableOptions& options, ColumnList& list) {
  constexpr int kMostColumnsOfUnits = 64;
  const Heading& heading = rows.heading();
  UnitColumns found;
  int tried = 0;
  for (std::size_t column = 0; column < list.headers.size(); ++column) {
    for (const TextRow& row : heading.sample) {
      if (!list.units[column].empty()) break;
      const std::string_view unit = split_unit(row.cell(column)).second;
      if (!unit.empty() && find_unit(unit)) list.units[column] = unit;
    }
    if (!holds_units(heading, column) || ++tried > kMostColumnsOfUnits) continue;
    const auto row = first_row_with(column, rows.reopened(), series);
    const auto values = row ? column_in_unit(column, *row, options, list) : std::nullopt;
    if (!values || !found.try_emplace(*values, column).second) continue;
    list.units[*values] = row->cell(column);
    list.headers[column].clear();
  }
  return found;
}

RowUnits::RowUnits(RowReader& rows, const std::vector<ReadColumn>& columns,
                   const UnitColumns& unit_columns, const TableOptions& options)
    : rows_(rows), options_(options) {
  for (const ReadColumn& column : columns) {
    Source& source = sources_.emplace_back();
    source.is_given = options.units.contains(column.variable);
    source.first = column.unit.value_or(plain_unit(*quantity_of(column.variable)));
    if (const auto found = unit_columns.find(column.index); found != unit_columns.end())
      source.unit_column = found->second;
  }
}

double RowUnits::read(std::size_t place, ReadColumn& column) {
  follow_first_header();
  const Source& source = sources_[place];
  const std::string_view cell = rows_.text(column.index);
  if (source.first.quantity == Quantity::kPrice) {
    if (const auto money = split_currency(cell)) {
      note_currency(money->currency, column);
      return rows_.number(column.index, money->amount);
    }
  }
  // A short cut for nearly every cell: a bare number.
  const auto is_numeral = [](char c) { return c >= ',' && c <= '9'; };
  if (!source.unit_column && !source.later && rows_.kind(column.index) != CellKind::kPercentage &&
      cell.size() > 1 && is_numeral(cell.back()) && is_numeral(cell[cell.size() - 2])) {
    return rows_.number(column.index, cell);
  }
  auto [number, unit_text] = split_unit(cell);
  if (!unit_text.empty() && !known_.contains(unit_text) &&
      (!find_unit(unit_text) || std::ranges::count(options_.missing, cell) > 0)) {
    return rows_.number(column.index);
  }
  double value = rows_.number(column.index, number);
  if (rows_.kind(column.index) == CellKind::kPercentage && source.first.name == "%") value *= 100;
  if (unit_text.empty() && source.unit_column) unit_text = rows_.text(*source.unit_column);
  if (source.is_given || is_missing(value) || (unit_text.empty() && !source.later)) return value;
  return converted(value, unit_text.empty() ? *source.later : unit_named(unit_text, column),
                   column);
}

/// A repeat of the first header brings its units back.
void RowUnits::follow_first_header() {
  if (std::exchange(headers_passed_, rows_.headers_passed()) == rows_.headers_passed()) return;
  for (Source& source : sources_) {
    if (source.later) source.later = source.first;
  }
}

const Unit& RowUnits::unit_named(std::string_view text, const ReadColumn& column) {
  const Quantity quantity = column.unit ? column.unit->quantity : *quantity_of(column.variable);
  auto known = known_.find(text);
  if (known == known_.end()) {
    if (const auto unit = find_scaled_unit(text, quantity))
      known = known_.emplace(text, *unit).first;
  }
  if (known != known_.end() && known->second.quantity == quantity) return known->second;
  rows_.fail(fmt::format(
      "{} is no known unit of {}; correct it, or if the rows are of several variables, take one "
      "with where (--where HEADER=NAME)",
      quote(text), column.variable));
}

double RowUnits::converted(double value, const Unit& from, ReadColumn& column) const {
  if (column.unit && column.unit->name == from.name && column.unit->scale == from.scale)
    return value;
  if (std::ranges::all_of(column.values, is_missing)) {
    column.unit = from;
    return value;
  }
  if (!column.unit) column.unit = plain_unit(from.quantity);
  const Unit& to = *column.unit;
  if (from.is_energy != to.is_energy) {
    rows_.fail(fmt::format(
        "{} changes here from {} to {}; put the rows from here on in a file of their own, in the "
        "same folder, or take one kind with where (--where HEADER=NAME)",
        quote(column.header), to.name, from.name));
  }
  const double plain = value * from.scale + from.offset;
  return is_filler(value, plain, from) ? kMissing : (plain - to.offset) / to.scale;
}

bool RowUnits::take_heading(const std::vector<ReadColumn>& columns) {
  bool is_heading = false;
  for (std::size_t place = 0; place < columns.size(); ++place) {
    const ReadColumn& column = columns[place];
    const std::string_view cell = rows_.text(column.index);
    const Quantity quantity = sources_[place].first.quantity;
    const ColumnMeaning meaning = interpret_header(cell, "");
    const auto unit = find_unit(cell) ? find_unit(cell) : meaning.unit_of(quantity);
    if (!find_unit(cell) && !meaning.variable.empty() && meaning.variable != column.variable &&
        meaning.variable != interpret_header(column.header, "").variable &&
        !rows_.text(0).empty() && rows_.text(0) == rows_.heading().header.cell(0)) {
      rows_.fail(fmt::format(
          "this header has {} where the first has {}; put the rows from here on in a file of their "
          "own, in the same folder",
          quote(cell), quote(column.header)));
    }
    if (!unit || unit->quantity != quantity) continue;
    follow_first_header();
    const UnitFactor factor = find_unit_factor(cell, quantity);
    if (factor.is_unreadable() && !sources_[place].is_given) {
      rows_.fail(
          fmt::format("the unit of {} has a factor or a divisor that cannot be read; write it "
                      "as in \"(0.1 {})\"",
                      quote(cell), unit->name));
    }
    sources_[place].later = factor.applied_to(*unit);
    is_heading = true;
  }
  return is_heading;
}

}  // namespace pampero::formats
