#include "wind/forecast.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/distribution.h"

namespace pampero::wind {
namespace {

using weather::kYesterday;

/// A forecast that stands on an older reading says so.
constexpr Duration kOldestUsefulReading = std::chrono::hours{6};

void drop_spread(Outlook& outlook, Method method) {
  if (has_distribution(method)) return;
  for (auto& step : outlook.steps) step = {.mean = step.mean};
}

/// One forecast in the making.
class Forecaster {
 public:
  Forecaster(const Farm& farm, const Model& model, const Situation& situation)
      : farm_(farm), model_(model), situation_(situation) {
    constexpr double kUsualError = 0.2;
    outlook_.steps.resize(situation.steps);
    outlook_.errors.resize(situation.steps, kUsualError);
    if (situation.readings != nullptr) {
      newest_ = situation.readings->newest_power(situation.issue_time, kYesterday);
    }
  }

  Outlook run(Method method) && {
    for (std::size_t i = 0; i < situation_.steps; ++i) outlook_.reference.push_back(nielsen(i));
    if (!model_.references.empty()) outlook_.reference_time = newest_;
    if (method == Method::kClimatology) {
      std::ranges::fill(outlook_.steps, model_.references.climatology);
    } else if (method == Method::kPersistence || method == Method::kNielsen ||
               situation_.weather == nullptr) {
      from_readings(method);
    } else {
      from_weather(method);
    }
    drop_spread(outlook_, method);
    return std::move(outlook_);
  }

 private:
  [[nodiscard]] Time time(std::size_t step) const {
    return floor_to(situation_.issue_time, farm_.step) + farm_.step * std::int64_t(step + 1);
  }

  [[nodiscard]] Distribution nielsen(std::size_t step) const {
    if (model_.references.empty()) return {};
    if (!newest_) return model_.references.climatology;
    return model_.references.nielsen(situation_.readings->power_at(*newest_),
                                     (time(step) - *newest_) / farm_.step);
  }

  void note(std::string reason) { outlook_.fallbacks.push_back(std::move(reason)); }

  void note_no_reading(Duration age, std::string_view instead) {
    if (situation_.readings == nullptr) return;
    note(fmt::format("no usable power reading in the last {:.0f} hours: {}", to_hours(age),
                     instead));
  }

  void from_readings(Method method) {
    outlook_.reading_time = newest_;
    if (!newest_) note_no_reading(kYesterday, "climatology is given");
    for (std::size_t i = 0; i < situation_.steps; ++i) {
      outlook_.steps[i] = method == Method::kPersistence && newest_
                              ? Distribution{.mean = situation_.readings->power_at(*newest_)}
                              : nielsen(i);
    }
  }

  void from_weather(Method method) {
    const Run& run = situation_.weather->run;
    outlook_.weather_time = run.issue_time;
    if (!run.implausible.empty()) {
      note(fmt::format("the forecast wind of {:.0f} m/s for {} is not plausible{}: left out",
                       run.implausible[0].speed, format_time(run.implausible[0].time),
                       run.implausible.size() > 1
                           ? fmt::format(", nor are {} more", run.implausible.size() - 1)
                           : ""));
    }
    if (method == Method::kAuto && !model_.alone.empty()) {
      by_ensemble();
    } else if (method == Method::kFir || method == Method::kArx) {
      by_transfer(method == Method::kFir ? model_.fir : model_.arx);
    } else {
      by_curve(has_distribution(method));
    }
  }

  void by_curve(bool with_errors) {
    const PowerCurve& curve = model_.curve.empty() ? farm_.table : model_.curve;
    if (curve.empty()) return;
    if (model_.curve.empty() || !model_.shortage.empty()) {
      note(fmt::format("too little history ({}): the {} power curve is used{}", model_.shortage,
                       model_.curve.empty() ? "configured" : "fitted",
                       with_errors && model_.speed_errors.empty() ? ", with typical errors" : ""));
    }
    const Run& run = situation_.weather->run;
    Random random(situation_.seed);
    for (std::size_t i = 0; i < situation_.steps; ++i) {
      const double speed = run.speed_at(time(i));
      if (is_missing(speed)) continue;
      outlook_.steps[i] = with_errors ? draw_power(speed, time(i) - run.issue_time,
                                                   model_.speed_errors, curve, farm_, random)
                                      : Distribution{.mean = curve.at(speed, farm_.cut_out_ms)};
    }
  }

  void by_transfer(const Transfer& transfer) {
    if (transfer.empty()) return;
    const Readings none;
    const Readings& readings = situation_.readings != nullptr ? *situation_.readings : none;
    const Run& run = situation_.weather->run;
    std::vector<double> speed;
    std::vector<double> power;
    for (auto back = std::int64_t{Transfer::kMostTerms}; back > 0; --back) {
      const Time when = time(0) - back * farm_.step;
      const double measured = readings.speed_at(when);
      speed.push_back(is_missing(measured) ? run.speed_at(when) : measured);
      power.push_back(readings.power_at(when));
      if (!is_missing(measured) || !is_missing(power.back())) outlook_.reading_time = when;
    }
    if (!transfer.power_terms.empty() && is_missing(power.back())) {
      note_no_reading(std::max<Duration>(farm_.step, std::chrono::hours{1}),
                      "arx starts from its own estimate");
    }
    for (std::size_t i = 0; i < situation_.steps; ++i) speed.push_back(run.speed_at(time(i)));
    power.resize(speed.size(), kMissing);
    transfer.simulate(speed, power);
    for (std::size_t i = 0; i < situation_.steps; ++i) {
      const std::size_t at = Transfer::kMostTerms + i;
      outlook_.steps[i].mean = speed[at] > farm_.cut_out_ms ? 0 : power[at];
    }
  }

  void by_ensemble() {
    const Run& run = situation_.weather->run;
    if (run.size() == 0) return;
    const Ensemble& ensemble = ensemble_for(model_, *situation_.weather);
    weather::RunsAtHand runs = situation_.estimates;
    weather::Estimates own;
    if (runs.newest == nullptr) runs.newest = &(own = estimate(farm_, model_, *situation_.weather));
    if (runs.newest->lacks_input) {
      note("the weather lacks a quantity that the model was fitted on: its usual value stands in");
    }
    std::optional<weather::RecentErrors> errors;
    if (situation_.readings != nullptr) {
      errors =
          weather::recent_errors(observed_in(*situation_.readings), situation_.issue_time, runs);
    }
    const weather::RecentErrors* recent = errors ? &*errors : nullptr;
    if (errors) outlook_.reading_time = errors->time;
    if (!errors || situation_.issue_time - errors->time > kOldestUsefulReading) {
      note_no_reading(kOldestUsefulReading, "the forecast stands on the weather alone");
    }
    for (std::size_t i = 0; i < situation_.steps; ++i) {
      const auto at = run.index(time(i));
      if (!at) continue;
      const Distribution running = ensemble.predict(*runs.newest, *at, recent);
      // A history holds too few storms for the learners to know that the turbines stop in them.
      const double stop = normal_level((run.speed[*at] - farm_.cut_out_ms) /
                                       typical_speed_error(time(i) - run.issue_time));
      outlook_.steps[i] = stop > 0.001 ? mixture(running, Distribution::certain(0), stop) : running;
      outlook_.errors[i] = ensemble.error_at(time(i), recent);
    }
  }

  const Farm& farm_;
  const Model& model_;
  const Situation& situation_;
  std::optional<Time> newest_;
  Outlook outlook_;
};

}  // namespace

const Ensemble& ensemble_for(const Model& model, const Weather& weather) {
  return model.joint.empty() || weather.neighbours.empty() ? model.alone : model.joint;
}

weather::Estimates estimate(const Farm& farm, const Model& model, const Weather& weather) {
  const Ensemble& ensemble = ensemble_for(model, weather);
  auto estimates = ensemble.learner.estimate(inputs_of(weather, ensemble.features), 0);
  for (const double speed : weather.run.speed) {
    estimates.may_stop.push_back(speed > 0.8 * farm.cut_out_ms);
  }
  return estimates;
}

Outlook forecast_with_gaps(const Farm& farm, const Model& model, Method method,
                           const Situation& situation) {
  return Forecaster(farm, model, situation).run(method);
}

void fill_gaps(Outlook& outlook, Method method) {
  if (!outlook.weather_time) return;
  std::size_t gaps = 0;
  for (std::size_t i = 0; i < outlook.steps.size(); ++i) {
    if (!is_missing(outlook.steps[i].mean)) continue;
    outlook.steps[i] = outlook.reference[i];
    ++gaps;
  }
  if (gaps == 0) return;
  outlook.fallbacks.push_back(fmt::format(
      "no forecast wind for {} of {} steps: {}", gaps, outlook.steps.size(),
      is_missing(outlook.reference.front().mean) ? "they are left out"
                                                 : "they come from the farm's own readings"));
  if (!outlook.reading_time) outlook.reading_time = outlook.reference_time;
  drop_spread(outlook, method);
}

Outlook forecast(const Farm& farm, const Model& model, Method method, const Situation& situation) {
  Outlook outlook = forecast_with_gaps(farm, model, method, situation);
  fill_gaps(outlook, method);
  return outlook;
}

}  // namespace pampero::wind
