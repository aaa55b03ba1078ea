#include "wind/forecast.h"

#include <fmt/core.h>

#include <algorithm>

#include "wind/distribution.h"

namespace pampero::wind {
namespace {

/// One forecast in the making.
class Forecaster {
 public:
  Forecaster(const Farm& farm, const Model& model, const Situation& situation)
      : farm_(farm), model_(model), situation_(situation) {
    outlook_.steps.resize(situation.steps);
    if (situation.readings != nullptr) {
      newest_ = situation.readings->newest_power(situation.issue_time, kYesterday);
    }
  }

  Outlook run(Method method) && {
    for (std::size_t i = 0; i < situation_.steps; ++i) {
      outlook_.reference.push_back(nielsen(i).mean);
    }
    if (method == Method::kClimatology) {
      if (!model_.references.empty())
        std::ranges::fill(outlook_.steps, model_.references.climatology());
    } else if (method == Method::kPersistence || method == Method::kNielsen ||
               situation_.weather == nullptr) {
      from_readings(method);
    } else {
      from_weather(method);
      fill_gaps();
    }
    if (!has_distribution(method)) {
      for (auto& step : outlook_.steps) step = {.mean = step.mean};
    }
    return std::move(outlook_);
  }

 private:
  [[nodiscard]] Time time(std::size_t step) const {
    return floor_to(situation_.issue_time, farm_.step) + farm_.step * std::int64_t(step + 1);
  }

  [[nodiscard]] Prediction nielsen(std::size_t step) const {
    if (model_.references.empty()) return {};
    if (!newest_) return model_.references.climatology();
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
                              ? Prediction{.mean = situation_.readings->power_at(*newest_)}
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
                                      : Prediction{.mean = curve.at(speed, farm_.cut_out_ms)};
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

  [[nodiscard]] const Ensemble& ensemble_for(const Weather& weather) const {
    return model_.joint.empty() || weather.neighbours.empty() ? model_.alone : model_.joint;
  }

  [[nodiscard]] std::optional<RecentErrors> errors_so_far(EstimatedRun today) const {
    if (situation_.readings == nullptr) return std::nullopt;
    const Weather* earlier = situation_.yesterday;
    if (earlier == nullptr)
      return recent_errors(*situation_.readings, situation_.issue_time, today, {});
    const auto estimates = ensemble_for(*earlier).learners.estimate(*earlier);
    return recent_errors(*situation_.readings, situation_.issue_time, today,
                         {&earlier->run, estimates});
  }

  void by_ensemble() {
    const Weather& weather = *situation_.weather;
    if (weather.run.size() == 0) return;
    const Ensemble& ensemble = ensemble_for(weather);
    if (ensemble.learners.lacks_input(weather)) {
      note("the weather lacks a quantity that the model was fitted on: its usual value stands in");
    }
    const auto estimates = ensemble.learners.estimate(weather);
    const EstimatedRun today{&weather.run, estimates};
    const auto recent = errors_so_far(today);
    if (recent) {
      outlook_.reading_time = recent->time;
    } else {
      note_no_reading(kOldestUsefulReading, "the forecast stands on the weather alone");
    }
    const auto predictions = ensemble.predict(today, recent ? &*recent : nullptr);
    for (std::size_t i = 0; i < situation_.steps; ++i) {
      const auto at = weather.run.index(time(i));
      if (!at || is_missing(predictions[*at].mean)) continue;
      // A history holds too few storms for the learners to know that the turbines stop in them.
      const double excess = (weather.run.speed[*at] - farm_.cut_out_ms) /
                            typical_speed_error(time(i) - weather.run.issue_time);
      outlook_.steps[i] = with_stop(predictions[*at], normal_level(excess));
    }
  }

  void fill_gaps() {
    std::size_t gaps = 0;
    for (std::size_t i = 0; i < situation_.steps; ++i) {
      if (!is_missing(outlook_.steps[i].mean)) continue;
      outlook_.steps[i] = nielsen(i);
      ++gaps;
    }
    if (gaps == 0) return;
    note(fmt::format("no forecast wind for {} of {} steps: {}", gaps, situation_.steps,
                     model_.references.empty() ? "they are left out"
                                               : "they come from the farm's own readings"));
    if (!outlook_.reading_time && !model_.references.empty()) outlook_.reading_time = newest_;
  }

  const Farm& farm_;
  const Model& model_;
  const Situation& situation_;
  std::optional<Time> newest_;
  Outlook outlook_;
};

}  // namespace

Outlook forecast(const Farm& farm, const Model& model, Method method, const Situation& situation) {
  return Forecaster(farm, model, situation).run(method);
}

}  // namespace pampero::wind
