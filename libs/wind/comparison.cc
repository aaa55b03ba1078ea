#include "wind/comparison.h"

#include <algorithm>

#include "wind/forecast.h"

namespace pampero::wind {
namespace {

constexpr double kTestShare = 0.2;

History history_until(History history, std::size_t readings) {
  const Time end = history.readings.time(readings);
  history.readings.power.resize(readings);
  history.readings.speed.resize(readings);
  std::erase_if(history.runs, [&](const Weather& one) { return one.run.issue_time >= end; });
  return history;
}

/// Those that the model has the parts for.
std::vector<Method> fitted_methods(const Model& model, Method method, bool has_weather) {
  std::vector<Method> methods{Method::kPersistence, Method::kNielsen, Method::kClimatology};
  if (method == Method::kAuto && model.shortage.empty()) methods.push_back(Method::kAuto);
  if (!has_weather) return methods;
  if (!model.curve.empty()) methods.push_back(Method::kPowerCurve);
  if (!model.curve.empty() && !model.speed_errors.empty()) methods.push_back(Method::kMonteCarlo);
  if (!model.fir.empty()) methods.insert(methods.end(), {Method::kFir, Method::kArx});
  return methods;
}

/// One a day, from `from` on.
std::vector<Situation> test_situations(const Farm& farm, const History& history, Time from) {
  const auto& runs = history.runs;
  std::vector<Time> times;
  times.reserve(runs.size());
  for (const auto& weather : runs) times.push_back(weather.run.issue_time);
  for (std::size_t i = 0; runs.empty() && i < history.readings.size(); ++i) {
    times.push_back(history.readings.time(i));
  }
  std::vector<Situation> situations;
  for (const auto index : one_each_day(times)) {
    if (times[index] < from) continue;
    Situation& added = situations.emplace_back(Situation{
        times[index], static_cast<std::size_t>(farm.horizon / farm.step), &history.readings});
    if (runs.empty()) continue;
    added.weather = &runs[index];
    added.steps = std::min(added.steps, runs[index].run.size());
  }
  return situations;
}

Weather measured_weather(const Situation& situation) {
  Run run{.issue_time = situation.issue_time, .step = situation.readings->step};
  while (run.size() < situation.steps) {
    run.speed.push_back(situation.readings->speed_at(run.time(run.size())));
  }
  return {std::move(run)};
}

void add_scores(const Outlook& outlook, const Situation& situation, scores::Card& card) {
  const Duration step = situation.readings->step;
  for (std::size_t i = 0; i < outlook.steps.size(); ++i) {
    const Duration lead = step * std::int64_t(i + 1);
    const Time when = floor_to(situation.issue_time, step) + lead;
    const double measured = situation.readings->power_at(when);
    const bool has_wind =
        situation.weather == nullptr || !is_missing(situation.weather->run.speed_at(when));
    if (is_missing(measured) || !has_wind) continue;
    static const Cutter cutter(kLevels);
    const Prediction one = cutter.cut(outlook.steps[i], 0, 1);
    card.add(lead, {.measured = measured,
                    .mean = one.mean,
                    .lower = one.lower,
                    .upper = one.upper,
                    .levels = std::span(kLevels).first(one.quantiles.size()),
                    .quantiles = one.quantiles,
                    .reference = outlook.reference[i].mean,
                    .reference_method = name_of(Method::kNielsen)});
  }
}

}  // namespace

std::optional<Comparison> compare_methods(const Farm& farm, Method method, const History& history) {
  const auto split = static_cast<std::size_t>(history.readings.size() * (1 - kTestShare));
  const bool has_weather = !history.runs.empty();
  const ModelFit fit = fit_model(farm, method, history_until(history, split), has_weather);
  const Model& model = fit.model;
  Comparison comparison{.test_from = history.readings.time(split)};
  const auto situations = test_situations(farm, history, comparison.test_from);
  if (model.references.empty() || situations.empty()) return std::nullopt;
  comparison.runs = situations.size();

  for (Situation situation : situations) {
    for (const Method one : fitted_methods(model, method, has_weather)) {
      add_scores(forecast(farm, model, one, situation), situation, comparison.forecast_wind[one]);
    }
    if (!fit.measured_wind || model.curve.empty() || model.fir.empty()) continue;
    const Weather known = measured_weather(situation);
    situation.weather = &known;
    for (const Method one : {Method::kPowerCurve, Method::kFir, Method::kArx, Method::kNielsen}) {
      add_scores(forecast(farm, model, one, situation), situation, comparison.known_wind[one]);
    }
  }
  return comparison;
}

}  // namespace pampero::wind
