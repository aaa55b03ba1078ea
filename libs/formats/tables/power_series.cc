#include "formats/tables/power_series.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.h"

namespace pampero::formats {
namespace {

constexpr std::size_t kRowsThatShowAHabit = 12;

/// The value that nine in ten of those above zero stay within; missing if they are few.
double high_output(std::span<const double> power) {
  std::vector<double> made;
  std::ranges::copy_if(power, std::back_inserter(made), [](double value) { return value > 0; });
  if (made.size() < kRowsThatShowAHabit) return kMissing;
  const auto place = made.begin() + std::ssize(made) * 9 / 10;
  std::ranges::nth_element(made, place);
  return *place;
}

/// The row from which a series is about a thousand times as large, or as small, as before.
std::optional<std::size_t> find_change_of_unit(const Table& table) {
  const std::span<const double> power = table.column("power");
  double peak = 0;
  for (const double value : power) peak = std::max(peak, value);
  const auto is_large = [&](double value) { return value > peak / 200; };
  const std::size_t first = std::ranges::find_if(power, is_large) - power.begin();
  const std::size_t end = power.rend() - std::find_if(power.rbegin(), power.rend(), is_large);
  if (first >= end) return std::nullopt;
  const auto is_in_other_unit = [&](std::size_t begin, std::size_t past) {
    // A night, or a calm, is no other unit.
    if (begin == past || table.time[past - 1] - table.time[begin] < std::chrono::hours{22})
      return false;
    const double ratio = high_output(power.subspan(first, end - first)) /
                         high_output(power.subspan(begin, past - begin));
    return ratio > 400 && ratio < 2500;
  };
  if (is_in_other_unit(0, first)) return first;
  if (is_in_other_unit(end, power.size())) return end;
  return std::nullopt;
}

}  // namespace

bool is_mostly_negative(std::span<const double> power) {
  double below = 0;
  double above = 0;
  std::size_t rows_below = 0;
  for (const double value : power) {
    if (value > 0) above += value;
    if (!(value < 0)) continue;
    below -= value;
    ++rows_below;
  }
  return rows_below >= kRowsThatShowAHabit && below > 3 * above;
}

void check_power_series(const Table& table, const Readings& file, const TableOptions& options,
                        Findings& findings) {
  if (!options.sign && is_mostly_negative(table.column("power"))) {
    findings.warnings.push_back(
        fmt::format("{}: most of the power is negative; if the meter counts generation so, set "
                    "sign (--sign) to "
                    "negative, and otherwise to positive",
                    file.file));
  }
  // One inverter of many may well be down, and draw a little, for days.
  if (options.units.contains("power") || !file.device.empty() || file.is_weather) return;
  if (const auto row = find_change_of_unit(table)) {
    throw InputError(
        fmt::format("{}: at about {} the power changes by a thousand times and stays so, as if its "
                    "unit did. If "
                    "it did, repeat the header there with the new unit; if not, state the unit in "
                    "units (--unit "
                    "power=UNIT)",
                    file.file, format_time(table.time[*row])));
  }
}

}  // namespace pampero::formats
