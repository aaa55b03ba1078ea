#include "pv/quadratic.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/missing.h"
#include "core/random.h"

namespace pampero::pv {
namespace {

constexpr std::size_t kLeastPairs = 10;

double rmse_of(const Quadratic& model, std::span<const double> gti, std::span<const double> power) {
  double sum = 0;
  for (std::size_t i = 0; i < gti.size(); ++i) sum += std::pow(model.power(gti[i]) - power[i], 2);
  return std::sqrt(sum / static_cast<double>(gti.size()));
}

/// With the threshold T given, P - nominal (x/T)² = slope x (1 - x/T) is linear in the slope.
Quadratic fit_slope(std::span<const double> gti, std::span<const double> power, double nominal_mw,
                    double threshold) {
  double joint = 0;
  double spread = 0;
  for (std::size_t i = 0; i < gti.size(); ++i) {
    const double share = gti[i] / threshold;
    if (share >= 1) continue;
    const double regressor = gti[i] * (1 - share);
    joint += regressor * (power[i] - nominal_mw * share * share);
    spread += regressor * regressor;
  }
  return {nominal_mw, spread > 0 ? joint / spread : nominal_mw / threshold, threshold};
}

}  // namespace

double Quadratic::curvature() const {
  return (nominal_mw - slope * threshold) / (threshold * threshold);
}

double Quadratic::power(double gti) const {
  if (gti >= threshold) return nominal_mw;
  return std::clamp(gti * (slope + curvature() * gti), 0.0, nominal_mw);
}

std::optional<Quadratic> fit_quadratic(std::span<const double> gti, std::span<const double> power,
                                       double nominal_mw) {
  if (gti.size() < kLeastPairs) return std::nullopt;
  Quadratic best;
  double least = INFINITY;
  const auto search = [&](double centre, double spacing, int each_way) {
    for (int i = -each_way; i <= each_way; ++i) {
      const Quadratic model = fit_slope(gti, power, nominal_mw, centre + i * spacing);
      const double rmse = rmse_of(model, gti, power);
      if (rmse >= least) continue;
      least = rmse;
      best = model;
    }
  };
  search(2200, 50, 36);
  search(best.threshold, 5, 10);
  search(best.threshold, 0.5, 10);
  return best;
}

double validate_quadratic(std::span<const double> gti, std::span<const double> power,
                          double nominal_mw, int repeats) {
  const std::size_t half = gti.size() / 2;
  if (half < kLeastPairs) return kMissing;
  std::vector xs(gti.begin(), gti.end());
  std::vector ys(power.begin(), power.end());
  Random random(1);
  double sum = 0;
  for (int repeat = 0; repeat < repeats; ++repeat) {
    for (std::size_t i = 0; i < half; ++i) {
      const std::size_t other = i + random.index(xs.size() - i);
      std::swap(xs[i], xs[other]);
      std::swap(ys[i], ys[other]);
    }
    const auto model =
        fit_quadratic(std::span(xs).first(half), std::span(ys).first(half), nominal_mw);
    sum += rmse_of(*model, std::span(xs).subspan(half), std::span(ys).subspan(half));
  }
  return sum / repeats;
}

}  // namespace pampero::pv
