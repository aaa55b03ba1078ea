#include "formats/tables/plain_units.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.h"
#include "formats/tables/numbers.h"

namespace pampero::formats {
namespace {

bool is_filler(double written, double plain, const Unit& unit) {
  if (written >= 0) return plain > most_possible(unit.quantity) && looks_like_filler(written);
  if (unit.quantity == Quantity::kPrice && written > -999) return false;
  // A wind farm at rest does draw 99 kW.
  const bool may_be_drawn = unit.quantity == Quantity::kPower && unit.scale < 1 && written > -999;
  return !may_be_drawn && looks_like_filler(written);
}

/// The unit of a column that states none, where its values leave no doubt that it is not the plain
/// one.
std::optional<Unit> evident_unit(std::span<const double> values, Quantity quantity) {
  const auto all_within = [&](double low, double high) {
    const auto is_value = [](double v) { return !is_missing(v) && !looks_like_filler(v); };
    const auto count = std::ranges::count_if(values, is_value);
    const auto within =
        std::ranges::count_if(values, [&](double v) { return is_value(v) && v > low && v < high; });
    return count > 0 && 10 * within >= 9 * count;
  };
  if (quantity == Quantity::kTemperature && all_within(200, 340)) return find_unit("K");
  if (quantity == Quantity::kPressure && all_within(45'000, 120'000)) return find_unit("Pa");
  if (quantity == Quantity::kPressure && all_within(45, 120)) return find_unit("kPa");
  return std::nullopt;
}

/// Energy by interval falls as often as it rises. A meter's counter only rises, or starts anew.
bool is_running_total(const Table& table, std::span<const double> values) {
  constexpr std::size_t kLeastRises = 12;
  std::size_t rises = 0;
  std::size_t falls = 0;
  for (std::size_t row = 1; row < values.size(); ++row) {
    if (values[row] > values[row - 1]) ++rises;
    if (values[row] < values[row - 1]) ++falls;
  }
  return rises >= kLeastRises && rises > 7 * falls &&
         table.time.back() - table.time.front() >= std::chrono::hours{18};
}

void check_energy(const Table& table, const ReadColumn& column, const Readings& file) {
  if (table.interval == Duration{0}) {
    throw InputError(
        fmt::format("{}: {} is in {}, and one row does not show over how long; set "
                    "interval (--interval)",
                    file.file, column.variable, column.unit->name));
  }
  if (is_running_total(table, table.column(column.key()))) {
    throw InputError(fmt::format(
        "{0}: {1} keeps rising, as a running total does; give the energy of each interval, or name "
        "another column in columns (--column {1}=HEADER)",
        file.file, column.variable));
  }
}

}  // namespace

void to_plain_units(Table& table, const Readings& file, Findings& findings) {
  if (table.empty()) return;
  for (const ReadColumn& column : file.columns) {
    std::vector<double>& values = table.columns[column.key()];
    const Quantity quantity = *quantity_of(column.variable);
    Unit unit = column.unit.value_or(plain_unit(quantity));
    if (const auto evident = column.unit ? std::nullopt : evident_unit(values, quantity)) {
      unit = *evident;
      findings.warnings.push_back(
          fmt::format("{0}: by its values {1} is in {2}, and is read so; to say so, set units "
                      "(--unit {1}={2})",
                      file.file, column.variable, unit.name));
    }
    if (unit.is_energy) check_energy(table, column, file);
    const double scale = unit.is_energy ? unit.scale / to_hours(table.interval) : unit.scale;
    for (double& value : values) {
      const double plain = value * scale + unit.offset;
      value = is_filler(value, plain, unit) ? kMissing : plain;
    }
  }
}

}  // namespace pampero::formats
