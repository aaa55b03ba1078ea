#include "station/from_weather.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/parallel.h"

namespace pampero::station {
namespace {

using weather::moving_mean;

/// It keeps the index tame at dawn, and behind panels that face otherwise than they are said to.
constexpr double kLeastScale = 0.03;

/// For each step of the series, the physical chain by the newest run.
std::vector<double> newest_physics(const SolarPast& past) {
  std::vector<double> physics(past.series.size(), kMissing);
  for (const SolarRun& run : past.runs) {
    for (std::size_t i = 0; i < run.steps.count; ++i) {
      const auto place = past.series.place_of(run.steps.time(i));
      if (place && !is_missing(run.physics[i])) physics[*place] = run.physics[i];
    }
  }
  return physics;
}

double gain_of(const SolarPast& past) {
  // About a sunny day's worth says that the chain is right.
  double measured = 5 / to_hours(past.series.step);
  double expected = measured;
  const auto physics = newest_physics(past);
  for (std::size_t i = 0; i < physics.size(); ++i) {
    if (is_missing(past.series[i].value + physics[i])) continue;
    measured += past.series[i].value;
    expected += physics[i];
  }
  return std::clamp(measured / expected, 0.05, 3.0);
}

/// A variable at the step and at the hours beside it, since weather models get the timing wrong,
/// and its means over five hours and over the day. `mean_over` gives it over a window in hours.
template <typename Mean>
void add_around(const Mean& mean_over, weather::Features& features) {
  for (const auto& [from_h, to_h] :
       {std::pair{0.0, 0.0}, {-1.0, -1.0}, {1.0, 1.0}, {-2.0, 2.0}, {-8.0, 8.0}}) {
    features.push_back(mean_over(from_h, to_h));
  }
}

}  // namespace

double WeatherModel::scale(const Sample& sample, std::size_t site) const {
  return sample.clear > 0 ? gains[site] * (sample.clear + kLeastScale) : 0;
}

weather::RunInputs WeatherModel::inputs(const SolarRun& run, const Series& sky,
                                        std::size_t site) const {
  const std::size_t count = run.steps.count;
  const Duration step = run.steps.step;
  const Sample* samples = &sky[sky.place_of(run.steps.first).value()];
  const auto series = [&](const auto& value_at) {
    std::vector<double> values(count);
    for (std::size_t i = 0; i < count; ++i) values[i] = value_at(i);
    return values;
  };
  weather::RunInputs inputs{run.table.issue_time.front(), run.steps};
  inputs.scale = series([&](auto i) { return scale(samples[i], site); });
  inputs.prior = series([&](auto i) {
    return inputs.scale[i] > 0 ? gains[site] * run.physics[i] / inputs.scale[i] : kMissing;
  });

  weather::Features& features = inputs.features;
  features = {inputs.prior, inputs.scale};
  for (const auto part : {&Sample::cos_zenith, &Sample::sun_east, &Sample::sun_north}) {
    features.push_back(series([&](auto i) { return samples[i].*part; }));
  }
  features.push_back(series([&](auto i) {
    return to_hours(std::min(run.steps.time(i) - inputs.issue_time, longest_lead));
  }));
  if (season) {
    features.push_back(series([&](auto i) { return std::sin(samples[i].season); }));
    features.push_back(series([&](auto i) { return std::cos(samples[i].season); }));
  }

  const auto clear = series([&](auto i) { return samples[i].clear_ghi; });
  const auto add_column = [&](const weather::Column& column, std::span<const double> values) {
    add_around(
        [&](double from_h, double to_h) {
          const auto means = moving_mean(values, step, from_h, to_h);
          const auto clears = moving_mean(clear, step, from_h, to_h);
          return series([&](auto i) {
            // Beside the night, the step's own light stands in.
            const bool dark = column.shape == weather::Column::Shape::kSunlit && clears[i] < 10;
            return dark ? column.shown(values[i], clear[i]) : column.shown(means[i], clears[i]);
          });
        },
        features);
  };
  add_column({.shape = weather::Column::Shape::kSunlit}, run.ghi);
  const std::size_t index = features.size() - 5;
  features.push_back(series([&](auto i) {
    return std::abs(features[index + 1][i] - features[index][i]) +
           std::abs(features[index + 2][i] - features[index][i]);
  }));
  for (const weather::Column& column : columns) {
    add_column(column, weather::at_steps(run.table, column.name, run.steps));
  }
  return inputs;
}

weather::Observed WeatherModel::observed(const Series& series, std::size_t site) const {
  weather::Observed observed{{series.start, series.step, series.size()}};
  for (const Sample& sample : series.samples) {
    const double unit = scale(sample, site);
    observed.scale.push_back(unit);
    observed.index.push_back(unit > 0 ? std::clamp(sample.value / unit, 0.0, kLargestIndex)
                                      : kMissing);
  }
  return observed;
}

std::size_t SolarPast::days() const {
  const auto physics = newest_physics(*this);
  std::set<Time> days;
  for (std::size_t i = 0; i < physics.size(); ++i) {
    if (series[i].has_index() && !is_missing(physics[i])) {
      days.insert(floor_to(series.time(i), std::chrono::days{1}));
    }
  }
  return days.size();
}

quality::Mending SolarPast::mend() {
  std::vector<double> index = newest_physics(*this);
  std::vector<double> power;
  std::vector<double> clear;
  std::vector<double> east;
  for (std::size_t i = 0; i < series.size(); ++i) {
    index[i] = series[i].lit() ? index[i] / series[i].clear : kMissing;
    power.push_back(series[i].value);
    clear.push_back(series[i].clear);
    east.push_back(series[i].sun_east);
  }
  auto mending = quality::mend({series.start, series.step, power, index, clear, east});
  for (std::size_t i = 0; i < series.size(); ++i) series.samples[i].value = power[i];
  return mending;
}

std::optional<WeatherModel> fit_weather_model(std::span<const SolarPast> sites, Duration horizon,
                                              Duration delay) {
  WeatherModel model;
  std::vector<const Table*> tables;
  for (const SolarPast& site : sites) {
    model.gains.push_back(gain_of(site));
    // With less than a year, the season would only tell the learners the date.
    model.season = model.season || site.series.span(site.series.size()) >= std::chrono::days{365};
    for (const SolarRun& run : site.runs) {
      tables.push_back(&run.table);
      model.longest_lead = std::max(model.longest_lead, site.series.span(run.steps.count));
    }
  }
  model.columns = weather::choose_columns(
      tables, [](std::string_view name) { return name == "ghi" || name == "wind_direction"; });
  // A variable that one of the sites lacks would flag all of that one's forecasts.
  std::erase_if(model.columns, [&](const weather::Column& column) {
    return std::ranges::any_of(
        sites, [&](const SolarPast& site) { return !site.runs.back().table.has(column.name); });
  });

  std::vector<weather::SiteHistory> histories(sites.size());
  parallel_for(sites.size(), [&](std::size_t i) {
    histories[i].observed = model.observed(sites[i].series, i);
    for (const SolarRun& run : sites[i].runs) {
      histories[i].runs.push_back(model.inputs(run, sites[i].series, i));
    }
  });
  model.ensemble = weather::fit_ensemble(histories, {.link = weather::Link::kResidual,
                                                     .learner = {.folds = 6,
                                                                 .trees = 80,
                                                                 .column_share = 0.3,
                                                                 .hidden_units = {64, 32},
                                                                 .quantile_trees = 16,
                                                                 .similar_share = 0.4},
                                                     .horizon = horizon,
                                                     .delay = delay})
                       .ensemble;
  if (model.ensemble.empty()) return std::nullopt;
  return model;
}

}  // namespace pampero::station
