#include "formats/tables/device_sum.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/location.h"
#include "formats/tables/encoding.h"
#include "formats/tables/row_order.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

using Devices = std::map<std::string, Table>;

void leave_out_totals(Devices& devices, std::string_view file, Findings& findings) {
  const auto is_total = [](const auto& device) {
    return is_among(to_key(device.first),
                    "total sum all totale suma soma summe gesamt plant_total");
  };
  if (std::ranges::all_of(devices, is_total)) return;
  std::erase_if(devices, [&](const auto& device) {
    if (!is_total(device)) return false;
    findings.warnings.push_back(
        fmt::format("{}: the {} rows of {} are left out of the sum, or all would count twice", file,
                    device.second.size(), quote(device.first)));
    return true;
  });
}

/// A logger asks its devices one after another, so their stamps may differ by seconds.
void align_stamps(Devices& devices, Findings& findings) {
  const Duration interval = devices.begin()->second.interval;
  if (interval <= Duration{0}) return;
  std::set<Duration> phases;
  for (const auto& [name, table] : devices) {
    for (const Time time : table.time) phases.insert(time - floor_to(time, interval));
  }
  // Days and hours in local time need not end on UTC's.
  const Duration grid = std::min(interval, Duration{std::chrono::minutes{15}});
  if (std::ranges::all_of(phases, [&](Duration phase) { return phase % grid == Duration{0}; }) ||
      phases.size() == 1) {
    return;
  }
  findings.notes.push_back(
      fmt::format("the devices' stamps are moved to the nearest {}", format_duration(grid)));
  for (auto& [name, table] : devices) {
    for (Time& time : table.time) time = floor_to(time + grid / 2, grid);
    sort_rows(table);
  }
}

std::size_t row_at(const Table& table, Time time) { return *table.find(time); }

std::vector<double> mean_of_devices(const Devices& devices, const Table& plant,
                                    const std::string& variable) {
  const bool is_direction = variable == "wind_direction";
  std::vector<double> sum(plant.size());
  std::vector<double> north(plant.size());
  std::vector<double> count(plant.size());
  for (const auto& [name, table] : devices) {
    const auto values = table.column(variable);
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (is_missing(values[i])) continue;
      const std::size_t row = row_at(plant, table.time[i]);
      sum[row] += is_direction ? std::sin(radians(values[i])) : values[i];
      if (is_direction) north[row] += std::cos(radians(values[i]));
      ++count[row];
    }
  }
  for (std::size_t row = 0; row < sum.size(); ++row) {
    if (count[row] == 0 || (is_direction && std::hypot(sum[row], north[row]) < 1e-9)) {
      sum[row] = kMissing;
    } else {
      sum[row] = is_direction ? std::fmod(degrees(std::atan2(sum[row], north[row])) + 360, 360)
                              : sum[row] / count[row];
    }
  }
  return sum;
}

std::vector<double> total_of_devices(const Devices& devices, const Table& plant,
                                     const std::string& variable, std::string_view file,
                                     Findings& findings) {
  std::vector<double> sum(plant.size());
  std::vector<std::size_t> count(plant.size());
  std::size_t members = 0;
  std::pair<std::size_t, std::string> sparsest{plant.size() + 1, ""};
  for (const auto& [name, table] : devices) {
    if (!table.has(variable)) {
      if (variable != "power") continue;
      findings.warnings.push_back(fmt::format(
          "{}: {} has no power in any row, and is left out of the sum", file, quote(name)));
      continue;
    }
    ++members;
    std::size_t filled = 0;
    const auto values = table.column(variable);
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (is_missing(values[i])) continue;
      const std::size_t row = row_at(plant, table.time[i]);
      sum[row] += values[i];
      ++count[row];
      ++filled;
    }
    sparsest = std::min(sparsest, {filled, name});
  }
  std::size_t partial = 0;
  for (std::size_t row = 0; row < sum.size(); ++row) {
    if (count[row] == 0 || count[row] < members) sum[row] = kMissing;
    if (count[row] > 0 && count[row] < members) ++partial;
  }
  if (partial > 0) {
    findings.warnings.push_back(fmt::format(
        "{}: the sum of {} is left out at {} of {} times, which lack one or more of the {} "
        "devices; "
        "{} has the fewest values, {}",
        file, variable, partial, plant.size(), members, quote(sparsest.second), sparsest.first));
  }
  return sum;
}

}  // namespace

Table sum_devices(Devices devices, std::string_view file, Findings& findings) {
  leave_out_totals(devices, file, findings);
  findings.notes.push_back(fmt::format("{} series are added up", devices.size()));
  align_stamps(devices, findings);
  Table plant{.interval = devices.begin()->second.interval};
  for (const auto& [name, table] : devices) {
    plant.time.insert(plant.time.end(), table.time.begin(), table.time.end());
    for (const auto& [variable, values] : table.columns) plant.columns[variable];
  }
  std::ranges::sort(plant.time);
  plant.time.erase(std::ranges::unique(plant.time).begin(), plant.time.end());
  for (auto& [variable, values] : plant.columns) {
    values = is_among(variable, "power setpoint")
                 ? total_of_devices(devices, plant, variable, file, findings)
                 : mean_of_devices(devices, plant, variable);
  }
  return plant;
}

}  // namespace pampero::formats
