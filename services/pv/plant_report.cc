#include "services/pv/plant_report.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "pv/orientation.h"
#include "quality/checks.h"
#include "scores/sums.h"

namespace pampero::pv_service {
namespace {

void add_cells(v1::ReportTable& table, std::initializer_list<std::string> cells) {
  v1::ReportRow& row = *table.add_rows();
  for (const std::string& cell : cells) row.add_cells(cell);
}

v1::ReportTable terms_table(const pv::Response& nameplate, const pv::Response& fitted) {
  constexpr std::array<std::pair<const char*, double pv::Response::*>, 7> kTerms{{
      {"yield at 1000 W/m² and 25 °C, MW", &pv::Response::yield_mw},
      {"clipping, MW", &pv::Response::clip_mw},
      {"temperature coefficient, 1/°C", &pv::Response::temperature_coefficient},
      {"angular loss", &pv::Response::angular_loss},
      {"low light", &pv::Response::low_light},
      {"row shade", &pv::Response::row_shade},
      {"east gain", &pv::Response::east_gain},
  }};
  v1::ReportTable table;
  table.set_title("The physical model");
  for (const char* column : {"term", "nameplate", "fitted"}) table.add_columns(column);
  for (const auto& [name, member] : kTerms) {
    add_cells(table, {name, fmt::format("{:.3g}", nameplate.*member),
                      fmt::format("{:.3g}", fitted.*member)});
  }
  return table;
}

v1::ReportTable errors_table(const config::Site& site, const PlantModel& model,
                             std::span<const pv::Record> records) {
  v1::ReportTable table;
  table.set_title("Errors on the fitted records, % of mean power");
  for (const char* column : {"model", "bias", "RMSE"}) table.add_columns(column);
  const auto add = [&](const char* name, const PlantInUse& plant) {
    scores::ErrorSums sums;
    for (const pv::Record& each : records) {
      sums.add({.measured = each.power, .mean = plant.power(each.light, each.exposure, each.air)});
    }
    add_cells(table, {name, fmt::format("{:+.1f}", 100 * sums.bias() / sums.mean_measured()),
                      fmt::format("{:.1f}", 100 * sums.rmse() / sums.mean_measured())});
  };
  add("physical", PlantInUse::nameplate(site));
  add("quadratic", {.quadratic = model.quadratic});
  add("auto", {model.response});
  return table;
}

v1::FittedCurve curve_of(const pv::Response& response, std::span<const pv::Record> records) {
  constexpr std::size_t kMostPoints = 1500;
  constexpr double kBinWidth = 50;
  v1::FittedCurve curve;
  curve.set_title("Power against irradiance");
  curve.set_x_label("GTI, W/m²");
  curve.set_y_label("power, MW");
  std::map<int, std::array<double, 3>> bins;
  for (std::size_t i = 0; i < records.size(); ++i) {
    const pv::Record& record = records[i];
    const double gti = record.light.total();
    auto& [count, light, power] = bins[static_cast<int>(gti / kBinWidth)];
    ++count;
    light += gti;
    power += response.power(record.light, record.exposure, record.air);
    if (i % (records.size() / kMostPoints + 1) != 0) continue;
    curve.add_data_x(gti);
    curve.add_data_y(record.power);
  }
  for (const auto& [bin, sums] : bins) {
    curve.add_curve_x(sums[1] / sums[0]);
    curve.add_curve_y(sums[2] / sums[0]);
  }
  return curve;
}

std::string describe_mount(const pv::Mount& mount) {
  const auto* fixed = std::get_if<pv::FixedMount>(&mount);
  return fixed == nullptr ? "mount: single-axis"
                          : fmt::format("tilt_deg: {:.0f}, azimuth_deg: {:.0f}", fixed->tilt_deg,
                                        fixed->azimuth_deg);
}

std::optional<pv::OrientationCheck> orientation_of(const config::Site& site, const Table& rows) {
  const auto flags = quality::check_pv_plant(rows, *site.location, site.capacity_mw);
  const auto ghi = quality::check_pyranometer(rows, *site.location).keep_good(rows.column("ghi"));
  std::vector<pv::PowerReading> readings;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const double power = rows.at("power", row);
    // Readings that are stuck or over the capacity may be just what a wrong nameplate looks like.
    if (power > 0 && flags[row] != quality::Flag::kCurtailed) {
      readings.push_back({rows.time[row], power, row < ghi.size() ? ghi[row] : kMissing});
    }
  }
  return pv::check_orientation(readings, site.step, site.solar.plant, *site.location,
                               site.solar.turbidity);
}

void check_capacity(const config::Site& site, const Table& rows, double scale,
                    const PlantModel* model, v1::FitSection& section) {
  const auto above = [&](double share) {
    return std::ranges::count_if(rows.column("power"),
                                 [&](double power) { return power > share * site.capacity_mw; });
  };
  if (above(1.1) >= 3 && above(1.1) * 100 > above(0.05)) {
    section.add_warnings(fmt::format(
        "{} readings are over 110% of the capacity of {:g} MW, and were left out; check "
        "capacity_mw, and that the power is in MW.",
        above(1.1), site.capacity_mw));
  } else if (scale < 0.65 || scale > 1.4) {
    section.add_warnings(fmt::format(
        "The plant gives {:.0f}% of what a capacity of {:g} MW should; check capacity_mw and "
        "dc_ac_ratio, and that the power is in MW.",
        100 * scale, site.capacity_mw));
  }
  if (model != nullptr && model->response.clip_mw < 0.95 * site.capacity_mw) {
    section.add_warnings(
        fmt::format("The power is cut off at {:.3g} MW, below the capacity of {:g} MW; check "
                    "capacity_mw, or if this is curtailment, add the setpoint column.",
                    model->response.clip_mw, site.capacity_mw));
  }
}

}  // namespace

void describe_plant_fit(const config::Site& site, const PlantModel& model,
                        std::span<const pv::Record> records, bool brief, v1::FitSection& section) {
  section.add_notes(
      fmt::format("The quadratic is P = {:.4g} x {} {:.3g} x² MW, up to a GTI x of {:.0f} W/m².",
                  model.quadratic.slope, model.quadratic.curvature() < 0 ? '-' : '+',
                  std::abs(model.quadratic.curvature()), model.quadratic.threshold));
  *section.add_curves() = curve_of(model.response, records);
  *section.add_tables() = terms_table(site.solar.plant.response, model.response);
  *section.add_tables() = errors_table(site, model, records);
  if (brief) return;
  std::vector<double> gti;
  std::vector<double> power;
  double mean = 0;
  for (const pv::Record& record : records) {
    gti.push_back(record.light.total());
    power.push_back(record.power);
    mean += record.power / static_cast<double>(records.size());
  }
  section.add_notes(fmt::format("On 20 random halves its RMSE is {:.1f}% of the mean power.",
                                100 * pv::validate_quadratic(gti, power, site.capacity_mw) / mean));
}

void check_nameplate(const config::Site& site, const Table& rows, const PlantModel* model,
                     v1::FitSection& section) {
  const auto orientation = orientation_of(site, rows);
  if (orientation && orientation->better_mount) {
    section.add_warnings(fmt::format(
        "The power fits \"{}\" with {:.0f}% less error than the configured \"{}\"; check the "
        "mount, the meter's clock, and for shade.",
        describe_mount(*orientation->better_mount), 100 * (1 - orientation->error_ratio),
        site.solar.plant.arrays.empty() ? describe_mount(site.solar.plant.mount) : "arrays"));
  }
  const double scale = orientation ? orientation->scale
                       : model != nullptr
                           ? model->response.yield_mw / site.solar.plant.response.yield_mw
                           : 1;
  check_capacity(site, rows, scale, model, section);
}

}  // namespace pampero::pv_service
