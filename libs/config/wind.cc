#include "config/wind.h"

#include <absl/time/time.h>
#include <fmt/core.h>

#include <algorithm>

#include "config/section.h"

namespace pampero::config {
namespace {

void read_power_curve(Section& curve, double capacity_mw, Wind& wind) {
  const auto& speeds = wind.curve_speed_ms = curve.numbers("speed_ms", {0, 60});
  const auto& powers = wind.curve_power_mw = curve.numbers("power_mw", {.low = 0});
  curve.finish();
  if (speeds.size() < 2 || speeds.size() != powers.size()) {
    curve.fail("speed_ms", fmt::format("there are {} speeds and {} values of power_mw; give two or "
                                       "more speeds, and one power for each",
                                       speeds.size(), powers.size()));
  }
  if (std::ranges::adjacent_find(speeds, std::greater_equal{}) != speeds.end()) {
    curve.fail("speed_ms", "each speed must be above the one before");
  }
  if (powers.front() > 0.1 * capacity_mw) {
    curve.fail("power_mw", "the first value also holds in a calm; start the curve at 0 MW");
  }
  const double most = std::ranges::max(powers);
  if (most > 1.1 * capacity_mw || most < 0.5 * capacity_mw) {
    curve.fail("power_mw", fmt::format("the curve peaks at {} MW, but capacity_mw is {}; give the "
                                       "power of the whole farm, in MW",
                                       most, capacity_mw));
  }
  wind.cut_out_ms = std::max(wind.cut_out_ms, speeds.back());
}

}  // namespace

Wind read_wind(Section& site) {
  using std::chrono::days;
  using std::chrono::minutes;
  Wind wind;
  wind.hub_height_m = site.number("hub_height_m", {5, 400}).value_or(wind.hub_height_m);
  wind.shear_exponent = site.number("shear_exponent", {0, 1}).value_or(wind.shear_exponent);
  if (auto curve = site.section("power_curve")) {
    read_power_curve(*curve, site.need("capacity_mw", site.number("capacity_mw")), wind);
  }
  wind.cut_out_ms = site.number("cut_out_ms", {10, 60}).value_or(wind.cut_out_ms);

  wind.refit_every = site.duration("refit_every").value_or(wind.refit_every);
  wind.fit_history = site.duration("fit_history", days{15}, days{3660}).value_or(wind.fit_history);
  wind.neighbours = site.integer("neighbours", {0, 12}).value_or(wind.neighbours);
  wind.orders_by_fpe = site.choice("order_criterion", {"aic", "fpe"}) == "fpe";
  wind.draws = site.integer("draws", {100, 100'000}).value_or(wind.draws);

  wind.weather_interval = site.duration("weather_interval", minutes{1}, days{7});
  wind.weather_grace = site.duration("weather_grace", {}, days{7}).value_or(wind.weather_grace);

  wind.paths = site.integer("paths", {0, 500}).value_or(wind.paths);
  wind.ramp_share = site.number("ramp_share", {0.01, 1}).value_or(wind.ramp_share);
  wind.ramp_window = site.duration("ramp_window", minutes{1}, days{1}).value_or(wind.ramp_window);
  wind.energy_time_zone = site.text("energy_time_zone").value_or(wind.energy_time_zone);
  if (absl::TimeZone zone; !absl::LoadTimeZone(wind.energy_time_zone, &zone)) {
    site.fail("energy_time_zone", "there is no such zone; give a name such as America/Montevideo");
  }
  return wind;
}

}  // namespace pampero::config
