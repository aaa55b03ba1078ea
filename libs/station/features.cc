#include "station/features.h"

#include <cmath>

namespace pampero::station {
namespace {

/// The recent readings, newest first.
struct Recent {
  std::vector<double> indices;
  std::vector<double> clear;

  [[nodiscard]] double back(std::size_t count) const {
    return indices[std::min(count, indices.size() - 1)];
  }

  /// A mean that forgets over `span` readings and heeds a low sun little. Missing values are left
  /// out.
  [[nodiscard]] double smooth(std::span<const double> values, double span) const {
    double sum = 0;
    double total = 0;
    double kept = 1;
    for (std::size_t i = 0; i < values.size(); ++i, kept *= 1 - 1 / span) {
      if (is_missing(values[i])) continue;
      sum += kept * clear[i] * values[i];
      total += kept * clear[i];
    }
    return total > 0 ? sum / total : kMissing;
  }
};

/// The index of the last steady, bright spell: what a clear sky really gives today.
double calm_index(const Recent& recent, std::span<const double> changes) {
  constexpr double kSteady = 0.03;
  constexpr double kBright = 0.75;
  double sum = 0;
  double total = 0;
  double kept = 1;
  for (std::size_t i = 0; i + 1 < changes.size(); ++i) {
    if (std::max(changes[i], changes[i + 1]) > kSteady || recent.indices[i] < kBright) continue;
    sum += kept * recent.indices[i];
    total += kept;
    kept *= 0.7;
  }
  return total > 0 ? sum / total : kMissing;
}

void add_index_features(const Recent& recent, double longest, std::vector<double>& features) {
  const double now = recent.back(0);
  features.push_back(now);
  for (const std::size_t back : {1, 2, 3, 4, 5}) features.push_back(recent.back(back) - now);
  for (const double span : {3.0, 8.0, longest}) {
    features.push_back(recent.smooth(recent.indices, span) - now);
  }
  for (const std::size_t count : {4, 12}) {
    const auto [least, most] = std::ranges::minmax(
        std::span(recent.indices).first(std::min(count, recent.indices.size())));
    features.insert(features.end(), {least - now, most - now});
  }
  std::vector<double> changes;
  for (std::size_t i = 1; i < recent.indices.size(); ++i) {
    changes.push_back(std::abs(recent.indices[i - 1] - recent.indices[i]));
  }
  // Roots, since the difference between calm and nearly calm matters most.
  for (const double span : {1.0, 2.0, 5.0, longest}) {
    features.push_back(std::sqrt(recent.smooth(changes, span)));
  }
  features.push_back(std::sqrt(std::abs(now - 2 * recent.back(1) + recent.back(2))));
  features.push_back(calm_index(recent, changes) - now);
  // A sky brighter than clear, a dark one and a clearing one each go on in their own way.
  features.insert(features.end(), {std::max(now - 0.95, 0.0), std::min(now - 0.5, 0.0),
                                   std::max(now - recent.back(1), 0.0)});
}

void add_satellite_features(const Series& series, std::span<const std::size_t> readings,
                            const Recent& recent, std::vector<double>& features) {
  const auto seen = [&](std::size_t back) {
    return back < readings.size() ? series[readings[back]].satellite : kMissing;
  };
  std::vector<double> excess;
  excess.reserve(readings.size());
  for (std::size_t i = 0; i < readings.size(); ++i) excess.push_back(seen(i) - recent.indices[i]);
  features.insert(features.end(), {seen(0), excess.front(), seen(0) - seen(1), seen(1) - seen(2),
                                   recent.smooth(excess, 5)});
  // The two differ most under broken cloud, which one point and one pixel see differently.
  for (double& each : excess) each = std::abs(each);
  features.insert(features.end(),
                  {std::sqrt(recent.smooth(excess, 1)), std::sqrt(recent.smooth(excess, 4))});
}

}  // namespace

std::vector<double> past_features(const Series& series, std::span<const std::size_t> readings) {
  Recent recent;
  for (const auto place : readings) {
    recent.indices.push_back(series[place].index());
    recent.clear.push_back(series[place].clear);
  }
  std::vector<double> features;
  add_index_features(recent, 0.75 * static_cast<double>(memory(series.step)), features);
  add_satellite_features(series, readings, recent, features);
  const Sample& newest = series[readings.front()];
  const double gap = readings.size() > 1 ? std::log(readings[0] - readings[1]) : kMissing;
  features.insert(features.end(),
                  {gap, newest.cos_zenith, newest.transparency, newest.diffuse_share});
  return features;
}

void add_target_features(const Series& series, std::size_t newest, std::size_t target,
                         std::vector<double>& features) {
  const Sample& from = series[newest];
  const Sample& to = series[target];
  features.insert(features.end(), {std::log(target - newest), to.cos_zenith, to.sun_east,
                                   std::log((to.clear + 0.01) / (from.clear + 0.01)),
                                   to.transparency - from.transparency});
  features.insert(features.end(),
                  {from.sun_east, 0.1 / (from.clear + 0.1), static_cast<double>(target - newest)});
}

void add_season_features(double season, std::vector<double>& features) {
  features.insert(features.end(), {std::sin(season), std::cos(season)});
}

Situation situation_of(const Series& series, std::size_t newest, std::size_t target) {
  const Sample& from = series[newest];
  return {std::log(target - newest) - 1, 3 * (from.index() - 0.8), 3 * (from.cos_zenith - 0.6),
          3 * (series[target].cos_zenith - 0.6), 1.5 * from.sun_east};
}

}  // namespace pampero::station
