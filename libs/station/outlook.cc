#include "station/outlook.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "station/series.h"

namespace pampero::station {
namespace {

const std::array<double, kLevels.size()>& level_scores() {
  static const auto scores = [] {
    auto all = kLevels;
    for (double& level : all) level = normal_quantile(level);
    return all;
  }();
  return scores;
}

}  // namespace

void Outlook::shift(double by) {
  mean += by;
  for (double& value : quantiles) value += by;
}

void Outlook::tidy() {
  mean = std::clamp(mean, 0.0, kLargestIndex);
  for (double& value : quantiles) value = std::clamp(value, 0.0, kLargestIndex);
  std::ranges::sort(quantiles);
}

Prediction Outlook::times(double clear, std::span<const double> levels) const {
  if (clear <= 0) return {0, 0, 0, std::vector<double>(levels.size())};
  auto values = quantiles;
  for (double& value : values) value *= clear;
  return summarise_quantiles(mean * clear, kLevels, values, levels);
}

double usual_correlation(Duration lead) { return std::exp(-std::pow(to_hours(lead) / 12, 0.6)); }

Outlook usual_outlook(double mean, double error) {
  const double top = std::max(1.15, mean + 0.1);
  const double share = std::clamp(mean / top, 0.01, 0.99);
  const double spread = 5 * error;
  // The factor keeps the mean of the logistic where it was asked to be (MacKay 1992).
  const double centre =
      std::log(share / (1 - share)) * std::sqrt(1 + std::numbers::pi * spread * spread / 8);
  Outlook outlook{.mean = mean};
  for (std::size_t i = 0; i < kLevels.size(); ++i) {
    outlook.quantiles[i] = top / (1 + std::exp(-centre - spread * level_scores()[i]));
  }
  return outlook;
}

double fading_index(double index, Duration lead) {
  return std::lerp(kUsualIndex, index, usual_correlation(lead));
}

double fading_error(Duration lead) {
  return kUsualDeviation * std::sqrt(1 - std::pow(usual_correlation(lead), 2));
}

Outlook outlook_of(const Prediction& prediction, std::span<const double> levels, double clear,
                   double error) {
  const double mean = std::clamp(prediction.mean / clear, 0.0, kLargestIndex);
  const auto& known = prediction.quantiles;
  if (known.size() < 2) return usual_outlook(mean, error);
  std::vector<double> scores;
  for (const double level : levels) scores.push_back(normal_quantile(level));
  Outlook outlook{.mean = mean};
  for (std::size_t i = 0; i < kLevels.size(); ++i) {
    const double score = level_scores()[i];
    const std::size_t above =
        std::upper_bound(scores.begin() + 1, scores.end() - 1, score) - scores.begin();
    const double along = (score - scores[above - 1]) / (scores[above] - scores[above - 1]);
    outlook.quantiles[i] = std::lerp(known[above - 1], known[above], along) / clear;
  }
  outlook.tidy();
  return outlook;
}

}  // namespace pampero::station
