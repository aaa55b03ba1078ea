#include "sun/clear_sky.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/missing.h"

namespace pampero::sun {
namespace {

double rayleigh_thickness(double m) {
  if (m > 20) return 1 / (10.4 + 0.718 * m);
  return 1 / (6.6296 + m * (1.7513 + m * (-0.1202 + m * (0.0065 - 0.00013 * m))));
}

double diffuse_transmittance(double cos_zenith, double t) {
  const double at_zenith = -0.015843 + t * (0.030543 + 0.0003797 * t);
  const double a0 = std::max(0.26463 + t * (-0.061581 + 0.0031408 * t), 0.002 / at_zenith);
  const double a1 = 2.0402 + t * (0.018945 - 0.011161 * t);
  const double a2 = -1.3025 + t * (0.039231 + 0.0085079 * t);
  return at_zenith * (a0 + cos_zenith * (a1 + a2 * cos_zenith));
}

}  // namespace

double Turbidity::at(Time time) const {
  if (std::ranges::adjacent_find(monthly_, std::not_equal_to()) == monthly_.end())
    return monthly_[0];
  const double months_since_mid_december = day_of_year(time) * 12 / 365.25 + 0.5;
  const auto next = static_cast<std::size_t>(months_since_mid_december);
  return std::lerp(monthly_[(next + 11) % 12], monthly_[next % 12],
                   months_since_mid_december - static_cast<double>(next));
}

double air_mass(double cos_zenith) {
  // The second term is smooth in √(1 - cos z), so parabolas through a table are exact to a
  // millionth.
  constexpr int kSteps = 2048;
  static const auto table = [] {
    std::array<double, kSteps + 1> terms{};
    for (int i = 0; i <= kSteps; ++i) {
      const double zenith = std::acos(1 - std::pow(static_cast<double>(i) / kSteps, 2));
      terms[i] = 0.50572 * std::pow(96.07995 - degrees(zenith), -1.6364);
    }
    return terms;
  }();
  if (is_missing(cos_zenith)) return kMissing;
  const double up = std::clamp(cos_zenith, 0.0, 1.0);
  const double place = std::sqrt(1 - up) * kSteps;
  const int middle = std::clamp(static_cast<int>(place), 1, kSteps - 1);
  const double x = place - middle;
  const double rise = (table[middle + 1] - table[middle - 1]) / 2;
  const double bend = (table[middle + 1] + table[middle - 1]) / 2 - table[middle];
  return 1 / (up + table[middle] + x * (rise + x * bend));
}

Irradiance esra(const Position& sun, double turbidity, double pressure_ratio) {
  if (sun.cos_zenith <= 0) return {};
  const double m = air_mass(sun.cos_zenith) * pressure_ratio;
  const double normal = kSolarConstant * sun.orbital_factor;
  const double dni = normal * std::exp(-0.8662 * turbidity * m * rayleigh_thickness(m));
  const double dhi = normal * diffuse_transmittance(sun.cos_zenith, turbidity);
  return {.ghi = dni * sun.cos_zenith + dhi, .dni = dni, .dhi = dhi};
}

}  // namespace pampero::sun
