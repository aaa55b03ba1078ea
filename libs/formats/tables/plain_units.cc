#include "formats/tables/plain_units.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "formats/tables/counter.h"
#include "formats/tables/numbers.h"
#include "formats/tables/power_series.h"

namespace pampero::formats {

bool is_filler(double written, double plain, const Unit& unit) {
  if (written >= 0) return plain > most_possible(unit.quantity) && looks_like_filler(written);
  if (unit.quantity == Quantity::kPrice && written > -999) return false;
  // A wind farm at rest does draw 99 kW.
  const bool may_be_drawn = unit.quantity == Quantity::kPower && unit.scale < 1 && written > -999;
  return !may_be_drawn && looks_like_filler(written);
}

namespace {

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
  if (quantity == Quantity::kPercentage &&
      std::ranges::any_of(values, [](double v) { return v > 0 && v < 1; }) &&
      std::ranges::none_of(values, [](double v) { return v > 1.01 && !looks_like_filler(v); })) {
    return find_unit("fraction", quantity);
  }
  return std::nullopt;
}

/// Whether a column of energy is a running total.
bool holds_totals(const Table& table, const ReadColumn& column, const Readings& file,
                  const TableOptions& options) {
  if (table.interval == Duration{0}) {
    throw InputError(
        fmt::format("{}: {} is in {}, and one row does not show over how long; set "
                    "interval (--interval)",
                    file.file, column.variable, column.unit->name));
  }
  // The option speaks of the plant's meter, if there is one.
  const bool has_meter = std::ranges::any_of(file.columns, [](const ReadColumn& other) {
    return other.variable == "power" && other.is_energy();
  });
  const bool is_stated = options.energy && (column.variable == "power" || !has_meter);
  const bool totals =
      is_stated ? options.energy == EnergyAs::kTotal : is_counter(table, column, file);
  if (totals && file.is_weather) {
    throw InputError(fmt::format(
        "{0}: {1} keeps rising, as a running total does; give the energy of each interval, or name "
        "another column in columns (--column {1}=HEADER)",
        file.file, column.variable));
  }
  return totals;
}

void check_energy_option(const Readings& file, const TableOptions& options) {
  if (options.energy != EnergyAs::kTotal ||
      std::ranges::any_of(file.columns, &ReadColumn::is_energy))
    return;
  throw InputError(fmt::format(
      "{}: energy (--energy) is total, but no column is in a unit of energy; set units (--unit "
      "power=kWh)",
      file.file));
}

/// Fillers keep their sign in such a file, but a small one, such as -999 kW, is a reading.
void negate_readings(std::span<double> values) {
  for (double& value : values) {
    const bool is_gap =
        std::abs(value) >= 9999 && std::abs(value) < 1e9 && looks_like_filler(value);
    value = is_gap ? kMissing : 0 - value;
  }
}

}  // namespace

void to_plain_units(Table& table, std::span<const Duration> lengths, const Readings& file,
                    const TableOptions& options, Findings& findings) {
  if (table.empty()) return;
  check_energy_option(file, options);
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
    const bool is_power = column.variable == "power";
    if (is_power && options.sign == Sign::kNegative) negate_readings(values);
    const bool is_total = unit.is_energy && holds_totals(table, column, file, options);
    if (is_total) to_hourly_rises(table, lengths, column, file, findings);
    std::size_t fillers = 0;
    for (std::size_t row = 0; row < values.size(); ++row) {
      double scale = unit.scale;
      if (unit.is_energy && !is_total)
        scale /= to_hours(lengths.empty() ? table.interval : lengths[row]);
      const double plain = values[row] * scale + unit.offset;
      const bool is_gap = is_filler(values[row], plain, unit) || std::isinf(plain);
      fillers += is_gap ? 1 : 0;
      values[row] = is_gap ? kMissing : plain;
    }
    if (fillers > 0 && quantity == Quantity::kPrice) {
      findings.warnings.push_back(fmt::format(
          "{}: {} value(s) of {} look like fillers, such as -999 or -9999, and are read as no "
          "price; if one is a real price, move it by 0.01, and if not, leave its cell empty",
          file.file, fillers, column.variable));
    } else if (fillers > 0) {
      findings.notes.push_back(
          fmt::format("{} value(s) of {} are fillers such as -9999, and are missing", fillers,
                      column.variable));
    }
    if (is_power) check_power_series(table, file, options, findings);
  }
}

}  // namespace pampero::formats
