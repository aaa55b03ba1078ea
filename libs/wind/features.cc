#include "wind/features.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace pampero::wind {
namespace {

using weather::Features;
using weather::moving_mean;

constexpr double kTurn = 2 * std::numbers::pi;

/// Collects series as long as a run.
class FeatureList {
 public:
  explicit FeatureList(const Run& run) : run_(&run) {}

  template <typename Function>
  [[nodiscard]] std::vector<double> series(const Function& value_at) const {
    std::vector<double> values(run_->size());
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = value_at(i);
    return values;
  }

  template <typename Function>
  void add(const Function& value_at) {
    features_.push_back(series(value_at));
  }

  void add_means(std::span<const double> values,
                 std::initializer_list<std::pair<double, double>> windows_h) {
    for (const auto& [from_h, to_h] : windows_h) {
      features_.push_back(moving_mean(values, run_->step, from_h, to_h));
    }
  }

  [[nodiscard]] Features take() { return std::move(features_); }

 private:
  const Run* run_;
  Features features_;
};

void add_speed(const Run& run, FeatureList& list) {
  list.add_means(run.speed, {{-3, -3}, {-2, -2}, {-1, -1}, {0, 0}, {1, 1}, {2, 2}, {3, 3}});
  list.add_means(run.speed, {{-1, 1}, {-3, 3}, {-8, -4}, {4, 8}, {-24, 24}});
  const auto mean = moving_mean(run.speed, run.step, -3, 3);
  const auto squares = moving_mean(list.series([&](auto i) { return run.speed[i] * run.speed[i]; }),
                                   run.step, -3, 3);
  list.add([&](auto i) { return std::sqrt(std::max(squares[i] - mean[i] * mean[i], 0.0)); });
}

void add_direction(const Run& run, FeatureList& list) {
  for (const auto* part : {&run.east, &run.north}) {
    list.add([&](auto i) { return (*part)[i]; });
    list.add_means(list.series([&](auto i) { return (*part)[i] * run.speed[i]; }),
                   {{0, 0}, {-4, -1}, {1, 4}});
  }
  // Twice the angle: wakes and ridges look alike from opposite sides.
  list.add([&](auto i) { return 2 * run.east[i] * run.north[i]; });
  list.add([&](auto i) { return run.east[i] * run.east[i] - run.north[i] * run.north[i]; });
}

void add_air(const Run& run, FeatureList& list) {
  // Without a low wind, a neutral profile is a better guess than the mean of all past speeds.
  constexpr double kNeutralRatio = 0.72;
  const auto low = list.series([&](auto i) {
    return is_missing(run.low_speed[i]) ? kNeutralRatio * run.speed[i] : run.low_speed[i];
  });
  list.add_means(low, {{0, 0}, {-3, -1}, {1, 3}});
  list.add([&](auto i) { return std::log((run.speed[i] + 0.5) / (low[i] + 0.5)); });
  list.add([&](auto i) { return run.veer[i]; });
  for (const auto* air : {&run.temperature, &run.pressure}) {
    const auto day = moving_mean(*air, run.step, -24, 24);
    const auto before = moving_mean(*air, run.step, -3, -1);
    const auto after = moving_mean(*air, run.step, 1, 3);
    list.add([&](auto i) { return (*air)[i]; });
    list.add([&](auto i) { return (*air)[i] - day[i]; });
    list.add([&](auto i) { return after[i] - before[i]; });
  }
}

void add_times(const Run& run, const FeatureOptions& options, FeatureList& list) {
  list.add([&](auto i) {
    return to_hours(std::min(run.time(i) - run.issue_time, options.longest_lead));
  });
  for (const double phase : {0.0, kTurn / 4}) {
    list.add([&](auto i) { return std::sin(phase + kTurn * hour_of_day(run.time(i)) / 24); });
    if (!options.season) continue;
    list.add([&](auto i) { return std::sin(phase + kTurn * day_of_year(run.time(i)) / 365.25); });
  }
}

void add_neighbours(const Weather& weather, FeatureList& list) {
  auto regional = weather.run.speed;
  for (const Run& other : weather.neighbours) {
    const auto speed = list.series([&](auto i) { return other.speed_at(weather.run.time(i)); });
    list.add_means(speed, {{-1, 1}});
    for (const auto* part : {&other.east, &other.north}) {
      list.add_means(
          list.series([&](auto i) { return i < part->size() ? (*part)[i] * speed[i] : kMissing; }),
          {{-1, 1}});
    }
    std::ranges::transform(regional, speed, regional.begin(), std::plus{});
  }
  list.add_means(regional, {{-1, 1}, {-4, -2}, {2, 4}});
}

void add_earlier_run(const Run& run, FeatureList& list) {
  const auto change = list.series([&](auto i) {
    return i < run.earlier.size() && !is_missing(run.earlier[i]) ? run.earlier[i] - run.speed[i]
                                                                 : 0;
  });
  list.add_means(change, {{0, 0}, {-2, 2}});
  list.add_means(list.series([&](auto i) { return run.speed[i] + change[i] / 2; }), {{-1, 1}});
}

void add_others(const Run& run, const FeatureOptions& options, FeatureList& list) {
  constexpr double kSomeSun = 500;
  for (const weather::Column& column : options.columns) {
    const auto values = run.others.find(column.name);
    list.add_means(list.series([&](auto i) {
      return values == run.others.end() ? kMissing : column.shown(values->second[i], kSomeSun);
    }),
                   {{0, 0}, {-3, 3}});
  }
}

}  // namespace

weather::RunInputs inputs_of(const Weather& weather, const FeatureOptions& options) {
  FeatureList list(weather.run);
  add_speed(weather.run, list);
  add_direction(weather.run, list);
  add_air(weather.run, list);
  add_times(weather.run, options, list);
  if (options.neighbours) add_neighbours(weather, list);
  if (options.earlier_run) add_earlier_run(weather.run, list);
  add_others(weather.run, options, list);
  const Run& run = weather.run;
  return {run.issue_time, run.steps(), list.take(),
          list.series([&](auto i) { return is_missing(run.speed[i]) ? kMissing : 0; }),
          std::vector<double>(run.size(), 1)};
}

weather::Observed observed_in(const Readings& readings) {
  return {{readings.first, readings.step, readings.size()},
          readings.power,
          std::vector<double>(readings.size(), 1)};
}

}  // namespace pampero::wind
