#include "config/solar.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "config/section.h"

namespace pampero::config {
namespace {

/// Read off the plot of Laguarda et al. (2020), north and south of 33° S.
constexpr std::array kUruguayNorth{3.95, 4.11, 3.93, 3.64, 3.35, 3.07,
                                   3.05, 3.18, 3.52, 3.75, 3.79, 3.88};
constexpr std::array kUruguaySouth{3.74, 3.76, 3.57, 3.36, 3.21, 2.86,
                                   2.87, 3.09, 3.35, 3.42, 3.67, 3.61};

void refuse_mount_keys(Section& site, std::initializer_list<std::string_view> keys,
                       std::string_view problem) {
  for (const auto key : keys) {
    if (site.has(key)) site.fail(key, problem);
  }
}

pv::Mount read_mount(Section& site, const Location& location) {
  if (site.choice("mount", {"fixed", "single-axis"}) != "single-axis") {
    refuse_mount_keys(site, {"axis_azimuth_deg", "max_angle_deg", "backtracking"},
                      "only a tracker takes this; remove it, or set mount to single-axis");
    if (const auto azimuth = site.number("azimuth_deg"); azimuth && *azimuth < 0) {
      site.fail("azimuth_deg",
                fmt::format("{:g} is not between 0 and 360. Here north is 0 and south is 180; if "
                            "your azimuth counts from the south, add 180",
                            *azimuth));
    }
    // Builders tilt the panels towards the equator, a little less than the latitude.
    const double usual_tilt = std::min(0.85 * std::abs(location.latitude), 35.0);
    return pv::FixedMount{
        .tilt_deg = site.number("tilt_deg", {0, 90}).value_or(std::round(usual_tilt)),
        .azimuth_deg =
            site.number("azimuth_deg", {0, 360}).value_or(location.latitude < 0 ? 0 : 180)};
  }
  refuse_mount_keys(site, {"tilt_deg", "azimuth_deg"},
                    "a tracker sets its own; remove it, and give the rows' axis_azimuth_deg");
  const pv::Tracker usual;
  return pv::Tracker{
      .axis_azimuth_deg =
          site.number("axis_azimuth_deg", {0, 360}).value_or(usual.axis_azimuth_deg),
      .max_angle_deg = site.number("max_angle_deg", {0, 90}).value_or(usual.max_angle_deg),
      .ground_coverage = site.number("ground_coverage", {0.05, 1}).value_or(usual.ground_coverage),
      .backtracking = site.flag("backtracking").value_or(usual.backtracking)};
}

std::vector<pv::Array> read_arrays(Section& site, const Location& location) {
  // Enough for thirds that are written as 0.333.
  constexpr double kRounding = 0.005;
  refuse_mount_keys(
      site,
      {"mount", "tilt_deg", "azimuth_deg", "axis_azimuth_deg", "max_angle_deg", "backtracking"},
      "the plant has arrays; give this in each of them");
  std::vector<pv::Array> arrays;
  double total = 0;
  for (Section& section : site.sections("arrays")) {
    const pv::Mount mount = read_mount(section, location);
    if (std::holds_alternative<pv::FixedMount>(mount)) {
      refuse_mount_keys(section, {"ground_coverage"},
                        "in an array only a tracker takes this; for fixed bifacial rows, give it "
                        "beside bifaciality");
    }
    arrays.push_back({section.need("share", section.number("share", {0, 1})), mount});
    section.finish();
    total += arrays.back().share;
  }
  if (std::abs(total - 1) > kRounding) {
    site.fail("arrays", fmt::format("the shares add up to {:g}; they must add up to 1", total));
  }
  for (pv::Array& array : arrays) array.share /= total;
  return arrays;
}

/// Steep rows stand further apart, about five times as far as they rise.
double usual_ground_coverage(const pv::Plant& plant) {
  constexpr double kRiseOverSpacing = 0.2;
  double coverage = pv::Plant{}.ground_coverage;
  const auto make_room = [&](const pv::Mount& mount) {
    const auto* fixed = std::get_if<pv::FixedMount>(&mount);
    if (fixed == nullptr || fixed->tilt_deg <= 0) return;
    coverage = std::min(coverage, kRiseOverSpacing / std::sin(radians(fixed->tilt_deg)));
  };
  make_room(plant.mount);
  for (const pv::Array& array : plant.arrays) make_room(array.mount);
  return coverage;
}

/// The planes, and what their backs add.
void read_shape(Section& site, const Location& location, pv::Plant& plant) {
  const auto is_fixed = [](const pv::Mount& mount) {
    return std::holds_alternative<pv::FixedMount>(mount);
  };
  const bool has_arrays = site.has("arrays");
  if (has_arrays) {
    plant.arrays = read_arrays(site, location);
    plant.mount = std::ranges::max(plant.arrays, {}, &pv::Array::share).mount;
  } else {
    plant.mount = read_mount(site, location);
  }
  const bool has_fixed_rows =
      is_fixed(plant.mount) || std::ranges::any_of(plant.arrays, is_fixed, &pv::Array::mount);
  if (plant.arrays.size() == 1) plant.arrays.clear();

  plant.bifaciality = site.number("bifaciality", {0, 1}).value_or(0);
  if (has_fixed_rows && site.has("bifaciality")) {
    plant.ground_coverage =
        site.number("ground_coverage", {0.05, 1}).value_or(usual_ground_coverage(plant));
  } else if (has_arrays) {
    refuse_mount_keys(site, {"ground_coverage"},
                      "the plant has arrays; give this in each that is a tracker");
  } else if (has_fixed_rows) {
    refuse_mount_keys(site, {"ground_coverage"},
                      "only a tracker takes this, or bifacial rows; remove it, set mount to "
                      "single-axis, or give bifaciality");
  }
}

pv::Response read_response(Section& site, double capacity_mw) {
  // A rooftop is rated by its panels; a power station by its inverters, which have more behind
  // them.
  constexpr double kLargestRooftopMw = 0.1;
  const double dc_ac_ratio =
      site.number("dc_ac_ratio", {0.5, 3}).value_or(capacity_mw > kLargestRooftopMw ? 1.2 : 1);
  const double losses = site.number("losses", {0, 0.9}).value_or(0.1);
  pv::Response response{.yield_mw = capacity_mw * dc_ac_ratio * (1 - losses),
                        .clip_mw = capacity_mw};
  response.temperature_coefficient =
      site.number("temperature_coefficient", {-0.01, 0}).value_or(response.temperature_coefficient);
  return response;
}

}  // namespace

sun::Turbidity read_turbidity(Section& section) {
  if (!section.has("turbidity")) return sun::Turbidity{};
  if (!section.is_list("turbidity")) {
    const auto name = section.text("turbidity");
    if (name == "uruguay-north") return sun::Turbidity(kUruguayNorth);
    if (name == "uruguay-south") return sun::Turbidity(kUruguaySouth);
  }
  const auto values = section.numbers("turbidity", {1, 10});
  if (values.size() == 1) return sun::Turbidity(values.front());
  std::array<double, 12> monthly{};
  if (values.size() != monthly.size()) {
    section.fail("turbidity", "give one number, or twelve from January to December");
  }
  std::ranges::copy(values, monthly.begin());
  return sun::Turbidity(monthly);
}

Solar read_solar(Section& site, const Location& location, double capacity_mw) {
  Solar solar{.turbidity = read_turbidity(site),
              .nar_bayesian = site.choice("nar_training", {"bayesian", "plain"}) != "plain",
              .nar_on_index = site.choice("nar_series", {"clear-sky-index", "ghi"}) != "ghi"};
  if (capacity_mw > 0) {
    read_shape(site, location, solar.plant);
    solar.plant.albedo = site.number("albedo", {0, 1}).value_or(sun::kDefaultAlbedo);
    solar.plant.response = read_response(site, capacity_mw);
    solar.plant_model =
        site.choice("plant_model", {"auto", "physical", "quadratic"}).value_or("auto");
  }
  return solar;
}

}  // namespace pampero::config
