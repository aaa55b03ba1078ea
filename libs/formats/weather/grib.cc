#include "formats/weather/grib.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/error.h"
#include "core/missing.h"
#include "formats/tables/words.h"
#include "formats/weather/grib_message.h"

namespace pampero::formats {
namespace {

/// The column that a message fills, or nothing.
std::string grib_column(const GribMessage& message) {
  constexpr long kHighestM = 500;
  const std::string full_name = absl::AsciiStrToLower(message.text("shortName"));
  const std::string level_type = message.text("typeOfLevel");
  if (level_type == "surface" && is_among(full_name, "sp pres")) return "pressure";
  if (level_type == "surface" &&
      is_among(full_name, "ssrd dswrf sdswrf avg_sdswrf msdwswrf grad glrad")) {
    return "ghi";
  }
  // ECMWF's GRIB 1 puts "10u" and "2t" at the surface, with the height only in the name.
  const std::size_t digits =
      std::ranges::find_if_not(full_name, absl::ascii_isdigit) - full_name.begin();
  if (digits > 3 || (digits == 0 && level_type != "heightAboveGround")) return "";
  const long height = digits > 0 ? std::stol(full_name) : message.number("level").value_or(0);
  if (height <= 0 || height > kHighestM || is_among(message.text("stepType"), "max min")) return "";
  const std::string name = full_name.substr(digits);
  if (is_among(name, "u v")) return fmt::format("{}{}", name, height);
  if (is_among(name, "si ws")) return fmt::format("wind_speed@{}", height);
  if (name == "wdir") return fmt::format("wind_direction@{}", height);
  return name == "t" && height <= 2 ? "temperature" : "";
}

ReadColumn empty_grib_column(const std::string& key) {
  const std::size_t mark = key.find('@');
  ReadColumn column{.variable = key.substr(0, mark)};
  if (mark != std::string::npos) column.height_m = std::stoi(key.substr(mark + 1));
  column.unit = key == "temperature" ? find_unit("K")
                : key == "pressure"  ? find_unit("Pa")
                                     : plain_unit(*quantity_of(column.variable));
  return column;
}

}  // namespace

bool is_grib(const InputFile& file) {
  // A bulletin's heading may come before the mark, which is followed by the edition.
  ByteStream bytes(file);
  const std::string_view start = bytes.next().substr(0, 256);
  const std::size_t mark = start.find("GRIB");
  return mark != std::string_view::npos && mark + 7 < start.size() &&
         (start[mark + 7] == 1 || start[mark + 7] == 2);
}

void GribReader::read(const InputFile& file, Findings& findings) {
  if (first_file_.empty()) first_file_ = file.path.string();
  try {
    if (!place_) {
      throw InputError(
          "GRIB holds a grid; choose a place with --at LAT,LON, or give the site a "
          "latitude and longitude");
    }
    for_each_grib_message(file, [&](const GribMessage& message) { add(message, findings); });
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", file.path.string(), error.what()));
  }
}

void GribReader::add(const GribMessage& message, Findings& findings) {
  const std::string column = grib_column(message);
  if (column.empty()) return;
  if (const auto member = message.number("perturbationNumber")) {
    if (!member_) member_ = member;
    if (member != member_) {
      findings.warnings.push_back(
          fmt::format("{}: of the ensemble, only member {} is read", first_file_, *member_));
      return;
    }
  }
  const std::string grid = message.text("md5GridSection");
  if (!points_.contains(grid)) {
    const GridPoint& found = points_[grid] = find_grid_point(message, *place_);
    findings.notes.push_back(fmt::format("GRIB, at the point {:.4f},{:.4f} of a {} grid",
                                         found.location.latitude, found.location.longitude,
                                         message.text("gridType")));
  }
  const GridPoint& point = points_.at(grid);
  const double value = message.value_at(point.index);
  const Time issue = message.time("dataDate", "dataTime");
  const Time valid = message.time("validityDate", "validityTime");
  Step& step = runs_[issue][valid];

  const long start = message.number("startStep").value_or(0);
  const long end = message.number("endStep").value_or(0);
  const bool is_sum = message.text("units").starts_with('J') || message.text("stepType") == "accum";
  if (column == "ghi" && (is_sum || start < end)) {
    // A sum with no stated start runs from that of the run.
    step.energy_from = start < end && end > 0 ? issue + (valid - issue) * start / end : issue;
    step.energy = is_sum ? value : value * static_cast<double>((valid - step.energy_from).count());
    return;
  }
  step.values[column] = value;
  if (column.starts_with('u') && message.number("uvRelativeToGrid") == 1) {
    step.rotation_rad = point.rotation_rad;
  }
}

void GribReader::turn_winds(Step& step) {
  if (step.rotation_rad == 0) return;
  const double cosine = std::cos(step.rotation_rad);
  const double sine = std::sin(step.rotation_rad);
  for (auto& [name, u] : step.values) {
    if (!name.starts_with('u')) continue;
    double& v = step.values.try_emplace("v" + name.substr(1), kMissing).first->second;
    std::tie(u, v) = std::pair(cosine * u - sine * v, sine * u + cosine * v);
  }
}

/// Models sum or average radiation from the start of the run, or anew every few hours.
void GribReader::spread_energy(Run& run) {
  constexpr Duration kLongestAlone = std::chrono::hours{6};
  const Run::value_type* previous = nullptr;
  for (auto& entry : run) {
    auto& [time, step] = entry;
    if (step.energy) {
      const bool goes_on = previous != nullptr && previous->second.energy &&
                           previous->second.energy_from == step.energy_from;
      const Time from = goes_on ? previous->first : step.energy_from;
      const double energy = *step.energy - (goes_on ? *previous->second.energy : 0);
      const bool fits =
          previous != nullptr ? from >= previous->first : time - from <= kLongestAlone;
      // Packing rounds the sums, so that their difference at night can be just under zero.
      if (fits && time > from) {
        step.values["ghi"] = std::max(energy / static_cast<double>((time - from).count()), 0.0);
      }
    }
    previous = &entry;
  }
}

Readings GribReader::finish(TableKind kind) {
  Readings readings{.file = first_file_, .is_weather = true};
  std::map<std::string, std::vector<double>> columns;
  for (auto& [issue, run] : runs_) {
    spread_energy(run);
    for (auto& [time, step] : run) {
      turn_winds(step);
      for (const auto& [key, value] : step.values) {
        columns[key].resize(readings.time.size(), kMissing);
        columns[key].push_back(value);
      }
      readings.issue_time.push_back(issue);
      readings.time.push_back(time);
    }
  }
  if (kind != TableKind::kAny && kind != TableKind::kWeather) {
    throw InputError(
        fmt::format("{}: GRIB holds a model's runs; list it under weather", first_file_));
  }
  if (columns.empty()) {
    throw InputError(
        fmt::format("{}: it has no wind above the ground, 2 m temperature, surface "
                    "pressure or global radiation; download those fields",
                    first_file_));
  }
  for (auto& [key, values] : columns) {
    values.resize(readings.time.size(), kMissing);
    readings.columns.push_back(empty_grib_column(key));
    readings.columns.back().values = std::move(values);
  }
  return readings;
}

}  // namespace pampero::formats
