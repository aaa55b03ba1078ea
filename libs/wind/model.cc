#include "wind/model.h"

#include <fmt/core.h>

#include <algorithm>

#include "wind/forecast.h"

namespace pampero::wind {
namespace {

/// How far back the errors reach that the paths are made of.
constexpr Duration kScoredSpan = std::chrono::days{180};

/// The readings with each speed replaced by the newest forecast for its time.
Readings with_forecast_speeds(Readings readings, std::span<const Weather> runs) {
  std::ranges::fill(readings.speed, kMissing);
  for (const auto& [run, neighbours] : runs) {
    for (std::size_t i = 0; i < run.size(); ++i) {
      const auto at = readings.index(run.time(i));
      if (at && !is_missing(run.speed[i])) readings.speed[*at] = run.speed[i];
    }
  }
  return readings;
}

Duration shared_span(const Readings& readings, std::span<const double> one,
                     std::span<const double> other) {
  std::vector<double> sums(one.size());
  std::ranges::transform(one, other, sums.begin(), std::plus{});
  return readings.span_of(sums);
}

/// How much of each kind of history there is.
struct Spans {
  Duration power;
  Duration power_and_wind;
  Duration power_and_weather;
  Duration wind_and_weather;
};

Spans spans_of(const Readings& readings, const Readings& forecast) {
  return {readings.span_of(readings.power), shared_span(readings, readings.power, readings.speed),
          shared_span(readings, readings.power, forecast.speed),
          shared_span(readings, readings.speed, forecast.speed)};
}

std::string shortage_of(const Model& model, Method method, bool has_weather, const Spans& spans) {
  const auto need = [&](bool met, Duration least, std::string_view what, Duration has) {
    if (met) return std::string();
    return fmt::format("{} needs {:.0f} days of {}, and there are {:.1f}{}", name_of(method),
                       to_hours(least) / 24, what, std::floor(to_hours(has) / 2.4) / 10,
                       has >= least ? ", but too broken or too even to fit" : "");
  };
  const auto need_wind = [&](bool met) {
    return need(met, kLeastReadings, "usable power readings with a measured or forecast wind",
                std::max(spans.power_and_wind, spans.power_and_weather));
  };
  if (method == Method::kPersistence) return {};
  if (method == Method::kPowerCurve) return need_wind(!model.curve.empty());
  if (method == Method::kFir || method == Method::kArx) return need_wind(!model.fir.empty());
  if (method == Method::kMonteCarlo) {
    if (!model.speed_errors.empty()) return need_wind(!model.curve.empty());
    return need(false, kLeastPairs, "measured wind_speed with weather runs",
                spans.wind_and_weather);
  }
  if (method == Method::kAuto && has_weather) {
    return need(!model.alone.empty(), kLeastPairs, "usable power readings with weather runs",
                spans.power_and_weather);
  }
  return need(!model.references.empty(), kLeastReadings, "usable power readings", spans.power);
}

SpeedErrors speed_errors_of(std::span<const Weather> runs, const Readings& readings) {
  std::vector<SpeedError> errors;
  for (const auto& [run, neighbours] : runs) {
    for (std::size_t i = 0; i < run.size(); ++i) {
      const double error = readings.speed_at(run.time(i)) - run.speed[i];
      if (!is_missing(error)) errors.push_back({run.speed[i], run.time(i) - run.issue_time, error});
    }
  }
  return fit_speed_errors(errors);
}

/// The scores of one forecast a day. `predict` gives that of one of the issue times, by its place.
template <typename Predict>
std::vector<DayScores> score_days(std::span<const Time> issue_times, const Readings& readings,
                                  const Predict& predict) {
  std::vector<DayScores> days;
  for (const auto index : one_each_day(issue_times)) {
    const Time issue_time = issue_times[index];
    if (issue_time < issue_times.back() - kScoredSpan) continue;
    const std::vector<Distribution> predictions = predict(index);
    std::vector<double> measured;
    for (std::int64_t lead = 1; lead <= std::ssize(predictions); ++lead) {
      measured.push_back(readings.power_at(issue_time + lead * readings.step));
    }
    days.push_back(score_day(issue_time, predictions, measured));
  }
  return days;
}

/// Fits one ensemble on the runs that suit it, and takes the day scores from it.
Ensemble learn_ensemble(const History& history, const Readings& readings, bool neighbours,
                        const weather::EnsembleOptions& options,
                        std::vector<DayScores>& day_scores) {
  std::vector<const Weather*> runs;
  std::vector<Time> issue_times;
  FeatureOptions features{neighbours, false, Duration{0}, false, history.columns};
  std::size_t with_earlier = 0;
  for (const Weather& one : history.runs) {
    if (neighbours && one.neighbours.empty()) continue;
    const Run& run = one.run;
    if (!readings.newest_power(run.time(run.size() - 1), run.time(run.size() - 1) - run.time(0))) {
      continue;
    }
    runs.push_back(&one);
    issue_times.push_back(run.issue_time);
    features.longest_lead = std::max(features.longest_lead, run.step * std::int64_t(run.size()));
    if (!std::ranges::all_of(run.earlier, is_missing)) ++with_earlier;
  }
  if (runs.empty()) return {};
  // With less than a year, the season would only tell the learners the date.
  features.season = issue_times.back() - issue_times.front() >= std::chrono::days{365};
  features.earlier_run = 2 * with_earlier > runs.size();
  weather::SiteHistory site{.observed = observed_in(readings)};
  for (const Weather* one : runs) site.runs.push_back(inputs_of(*one, features));

  auto fit = weather::fit_ensemble({&site, 1}, options);
  if (fit.ensemble.empty()) return {};
  const auto& estimates = fit.out_of_fold.front();
  day_scores = score_days(issue_times, readings, [&](std::size_t r) {
    const auto recent = weather::recent_errors(site.observed, issue_times[r],
                                               weather::runs_at_hand(estimates, r, issue_times[r]));
    std::vector<Distribution> steps(
        std::min<std::size_t>(estimates[r].steps.count, options.horizon / readings.step));
    for (std::size_t i = 0; i < steps.size(); ++i) {
      steps[i] = fit.ensemble.predict(estimates[r], i, recent ? &*recent : nullptr);
    }
    return steps;
  });
  return {std::move(fit.ensemble), std::move(features)};
}

void learn_ensembles(const Farm& farm, const History& history, const Readings& readings,
                     Model& model) {
  const weather::EnsembleOptions full{.horizon = farm.horizon, .delay = farm.weather_delay};
  // Beside a joint ensemble, the lone one is only a stand-by, and gets less effort.
  weather::EnsembleOptions stand_by = full;
  stand_by.learner = {.folds = 3, .trees = 30, .hidden_units = {32, 16}, .epochs = 8};
  stand_by.refine = false;
  const bool joint = !history.neighbours.empty();
  model.alone = learn_ensemble(history, readings, false, joint ? stand_by : full, model.day_scores);
  if (!joint) return;
  model.joint = learn_ensemble(history, readings, true, full, model.day_scores);
  if (!model.joint.empty()) model.neighbours = history.neighbours;
}

/// For the methods that have too few terms to overfit, by forecasting the history itself.
std::vector<DayScores> score_in_sample(Farm farm, const Model& model, Method method,
                                       const History& history, const Readings& readings) {
  farm.draws = std::min<std::size_t>(farm.draws, 200);
  std::vector<Time> issue_times;
  issue_times.reserve(history.runs.size());
  for (const auto& weather : history.runs) issue_times.push_back(weather.run.issue_time);
  if (issue_times.empty()) {
    for (std::size_t i = 0; i < readings.size(); ++i) issue_times.push_back(readings.time(i));
  }
  return score_days(issue_times, readings, [&](std::size_t index) {
    const Weather* weather = history.runs.empty() ? nullptr : &history.runs[index];
    const std::size_t horizon = farm.horizon / farm.step;
    const std::size_t steps = weather != nullptr ? std::min(weather->run.size(), horizon) : horizon;
    return forecast(farm, model, method, {issue_times[index], steps, &readings, weather}).steps;
  });
}

}  // namespace

ModelFit fit_model(const Farm& farm, Method method, const History& history, bool has_weather) {
  Readings readings = history.readings;
  Readings forecast_wind = with_forecast_speeds(readings, history.runs);
  ModelFit fit;
  if (method == Method::kAuto) {
    fit.mending =
        quality::mend({readings.first, readings.step, readings.power, forecast_wind.speed});
    forecast_wind.power = readings.power;
  }
  const Spans spans = spans_of(readings, forecast_wind);
  fit.measured_wind = spans.power_and_wind >= kLeastReadings;
  Model& model = fit.model;

  if (fit.measured_wind) {
    if (const auto rough = fit_power_curve(readings, farm.cut_out_ms)) {
      fit.outliers = remove_outliers(readings, rough->curve, farm.cut_out_ms);
    }
  }
  if (fit.measured_wind || spans.power_and_weather >= kLeastReadings) {
    fit.curve_data = fit.measured_wind ? readings : forecast_wind;
    if (auto curve = fit_power_curve(fit.curve_data, farm.cut_out_ms)) {
      model.curve = std::move(curve->curve);
      fit.hidden_units = curve->hidden_units;
    }
    model.fir = fit_fir(fit.curve_data, farm.criterion);
    model.arx = fit_arx(fit.curve_data, farm.criterion);
  }
  if (spans.power >= kLeastReadings) {
    model.references = fit_references(readings, (farm.horizon + weather::kYesterday) / farm.step);
  }
  if (fit.measured_wind && spans.wind_and_weather >= kLeastPairs) {
    model.speed_errors = speed_errors_of(history.runs, readings);
  }
  if (method == Method::kAuto && spans.power_and_weather >= kLeastPairs) {
    learn_ensembles(farm, history, readings, model);
  }
  model.shortage = shortage_of(model, method, has_weather, spans);
  if (has_distribution(method) && model.shortage.empty() && model.alone.empty()) {
    model.day_scores = score_in_sample(farm, model, method, history, readings);
  }
  return fit;
}

bool can_forecast(const Farm& farm, const Model& model, Method method, bool has_weather) {
  if (model.shortage.empty()) return true;
  const bool any_curve = !model.curve.empty() || !farm.table.empty();
  if (method == Method::kAuto) return has_weather && any_curve;
  return (method == Method::kMonteCarlo || method == Method::kPowerCurve) && !farm.table.empty();
}

std::vector<std::size_t> one_each_day(std::span<const Time> issue_times) {
  constexpr Duration kDay = std::chrono::days{1};
  std::vector<std::size_t> chosen;
  for (std::size_t begin = 0; begin < issue_times.size();) {
    const Time day = floor_to(issue_times[begin], kDay);
    const std::size_t end = std::ranges::lower_bound(issue_times, day + kDay) - issue_times.begin();
    chosen.push_back(begin +
                     Random(static_cast<std::uint64_t>(to_seconds(day))).index(end - begin));
    begin = end;
  }
  return chosen;
}

}  // namespace pampero::wind
