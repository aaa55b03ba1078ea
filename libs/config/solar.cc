#include "config/solar.h"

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
    refuse_mount_keys(site,
                      {"axis_azimuth_deg", "max_angle_deg", "ground_coverage", "backtracking"},
                      "only a tracker takes this; remove it, or set mount to single-axis");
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
    solar.plant = {.mount = read_mount(site, location),
                   .albedo = site.number("albedo", {0, 1}).value_or(sun::kDefaultAlbedo),
                   .response = read_response(site, capacity_mw)};
    solar.plant_model =
        site.choice("plant_model", {"auto", "physical", "quadratic"}).value_or("auto");
  }
  return solar;
}

}  // namespace pampero::config
