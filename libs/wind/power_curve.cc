#include "wind/power_curve.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/distribution.h"
#include "learn/mlp.h"

namespace pampero::wind {
namespace {

constexpr double kCurveSpacing = 0.1;

/// Readings [begin, end) as the means of narrow bins of speed, weighted by their counts. That is
/// the same least-squares problem, at a cost that does not grow with the history.
learn::Examples binned_readings(const Readings& readings, std::size_t begin, std::size_t end,
                                double cut_out_ms) {
  // Sparse bins are joined, so that one storm's reading cannot bend the end of the curve.
  constexpr double kLeastInBin = 3;
  std::vector<std::pair<double, double>> pairs;
  for (std::size_t i = begin; i < end; ++i) {
    if (readings.speed[i] <= cut_out_ms && !is_missing(readings.power[i])) {
      pairs.emplace_back(readings.speed[i], readings.power[i]);
    }
  }
  std::ranges::sort(pairs);
  learn::Examples examples;
  double count = 0;
  double speeds = 0;
  double powers = 0;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    ++count;
    speeds += pairs[i].first;
    powers += pairs[i].second;
    const bool ends =
        i + 1 == pairs.size() || pairs[i + 1].first - speeds / count > kCurveSpacing / 2;
    if (!ends || count < kLeastInBin) continue;
    examples.add(std::array{speeds / count}, powers / count, count);
    count = speeds = powers = 0;
  }
  return examples;
}

std::optional<PowerCurve> tabulated_mlp(const learn::Examples& bins, std::size_t hidden_units) {
  const auto fit = learn::fit_mlp(bins, {.hidden_units = hidden_units, .tolerance = 1e-4});
  if (!fit) return std::nullopt;
  PowerCurve curve;
  for (std::size_t i = 0; i < bins.size(); ++i) {
    curve.speeds.push_back(bins.inputs.row(i)[0]);
    curve.powers.push_back(std::clamp(fit->model.predict(bins.inputs.row(i)), 0.0, 1.0));
  }
  return curve;
}

std::size_t choose_hidden_units(const Readings& readings, double cut_out_ms) {
  // A larger network has to be better by this share to be worth its weights.
  constexpr double kLeastGain = 0.02;
  const std::size_t half = readings.size() / 2;
  const auto train = binned_readings(readings, 0, half, cut_out_ms);
  const auto trial = binned_readings(readings, half, readings.size(), cut_out_ms);
  std::size_t best = 2;
  double least = std::numeric_limits<double>::max();
  for (const std::size_t units : {2, 3, 5, 8}) {
    const auto curve = tabulated_mlp(train, units);
    if (!curve) break;
    double squares = 0;
    for (std::size_t i = 0; i < trial.size(); ++i) {
      const double error = curve->at(trial.inputs.row(i)[0], cut_out_ms) - trial.targets[i];
      squares += trial.weights[i] * error * error;
    }
    if (squares < least * (1 - kLeastGain)) {
      least = squares;
      best = units;
    }
  }
  return best;
}

}  // namespace

double PowerCurve::at(double speed, double cut_out_ms) const {
  return speed > cut_out_ms ? 0 : interpolate(speeds, powers, speed);
}

std::optional<CurveFit> fit_power_curve(const Readings& readings, double cut_out_ms) {
  const std::size_t units = choose_hidden_units(readings, cut_out_ms);
  auto curve = tabulated_mlp(binned_readings(readings, 0, readings.size(), cut_out_ms), units);
  if (!curve) return std::nullopt;
  return CurveFit{*std::move(curve), units};
}

std::size_t remove_outliers(Readings& readings, const PowerCurve& curve, double cut_out_ms) {
  constexpr double kDeviations = 4 * 1.4826;  // 4σ, from the median absolute deviation.
  constexpr double kLeastDistance = 0.1;
  std::map<int, std::vector<std::size_t>> bins;
  for (std::size_t i = 0; i < readings.size(); ++i) {
    if (readings.speed[i] <= cut_out_ms && !is_missing(readings.power[i])) {
      bins[static_cast<int>(readings.speed[i])].push_back(i);
    }
  }
  const auto residual = [&](std::size_t i) {
    return readings.power[i] - curve.at(readings.speed[i], cut_out_ms);
  };
  const auto median = [](std::span<const std::size_t> rows, const auto& value_of) {
    std::vector<double> values(rows.size());
    std::ranges::transform(rows, values.begin(), value_of);
    std::ranges::sort(values);
    return sorted_quantile(values, 0.5);
  };
  std::size_t removed = 0;
  for (const auto& [bin, rows] : bins) {
    const double centre = median(rows, residual);
    const double scatter = median(rows, [&](auto i) { return std::abs(residual(i) - centre); });
    for (const auto i : rows) {
      const double distance = residual(i) - centre;
      if (std::abs(distance) <= std::max(kDeviations * scatter, kLeastDistance)) continue;
      if (distance < 0) readings.power[i] = kMissing;
      readings.speed[i] = kMissing;
      ++removed;
    }
  }
  return removed;
}

}  // namespace pampero::wind
