#include "station/ensemble.h"

#include <cmath>
#include <map>

#include "core/parallel.h"
#include "station/features.h"
#include "station/lessons.h"

namespace pampero::station {
namespace {

constexpr double kForestShare = 0.3;
constexpr double kRegressionShare = 0.25;

/// Adds `share` of a network's outlook for the change in the index.
void add_network(const learn::Network& network, std::span<const double> row, double share,
                 Distribution& sum) {
  const auto outputs = network.predict(row);
  sum.mean += share * outputs.front();
  for (std::size_t i = 0; i < kLevels.size(); ++i) sum.quantiles[i] += share * outputs[i + 1];
}

double central_width(const Distribution& outlook) { return outlook.width() + 0.01; }

/// Turns an outlook for the change into one for the index, drawn towards fading persistence.
void settle(Distribution& outlook, double index, Duration lead, double trust) {
  outlook =
      outlook.shifted(index + (1 - trust) * (fading_index(index, lead) - index - outlook.mean));
}

/// Deals whole days to the folds, since the steps of one day give each other away. Returns each
/// example's fold, or nothing if there are fewer days than folds.
std::vector<std::size_t> deal_days(const Lessons& lessons, std::size_t folds) {
  const auto day_of = [](const Lesson& lesson) {
    return floor_to(lesson.time, std::chrono::days{1});
  };
  std::map<Time, std::size_t> days;
  for (const Lesson& lesson : lessons.about) days[day_of(lesson)];
  if (days.size() < folds) return {};
  std::size_t dealt = 0;
  for (auto& [day, fold] : days) fold = dealt++ % folds;
  std::vector<std::size_t> fold_of;
  fold_of.reserve(lessons.about.size());
  for (const Lesson& lesson : lessons.about) fold_of.push_back(days[day_of(lesson)]);
  return fold_of;
}

learn::Network fit_fold(const Lessons& lessons, std::span<const std::size_t> fold_of,
                        std::size_t fold, const EnsembleOptions& options) {
  constexpr double kLeastSeen = 60'000;
  constexpr double kMostSeen = 3'000'000;
  std::vector<std::size_t> rows;
  for (std::size_t i = 0; i < fold_of.size(); ++i) {
    if (fold_of[i] != fold) rows.push_back(i);
  }
  const double seen = std::clamp(options.passes * lessons.readings, kLeastSeen, kMostSeen);
  return learn::fit_network(
      lessons.examples, rows,
      {.levels = {kLevels.begin(), kLevels.end()},
       .epochs = std::max(1, static_cast<int>(std::lround(seen / fold_of.size()))),
       .weight_decay = 0.3,
       .input_noise = 0.05,
       .mean_weight = 0.4,
       .seed = fold + 1});
}

learn::Forest fit_trees(const Lessons& lessons) {
  const double per_reading = static_cast<double>(lessons.about.size()) / lessons.readings;
  // Trees are poor at the straight line by which an index fades, so they learn the rest.
  learn::Examples rest = lessons.examples;
  for (std::size_t i = 0; i < rest.size(); ++i) rest.targets[i] -= lessons.about[i].fading();
  return learn::fit_forest(rest, {.trees = lessons.readings < 3000 ? 60 : 140,
                                  .learning_rate = 0.06,
                                  .depth = 6,
                                  .min_leaf = 30 * std::max(per_reading, 1.0),
                                  .row_share = 0.5,
                                  .column_share = 0.3,
                                  .bins = 32});
}

/// A real forecast by the network that had not seen its day.
struct HeldOut {
  Distribution outlook;
  Lesson lesson;
  double change;
  double weight;
};

std::vector<HeldOut> hold_out(const Ensemble& model, const Lessons& lessons,
                              std::span<const std::size_t> fold_of) {
  std::vector<HeldOut> cases;
  for (std::size_t i = 0; i < fold_of.size(); ++i) {
    if (!lessons.about[i].real()) continue;
    cases.push_back({Distribution::certain(0), lessons.about[i], lessons.examples.targets[i],
                     lessons.examples.weights[i]});
    add_network(model.networks[fold_of[i]], lessons.examples.inputs.row(i), 1,
                cases.back().outlook);
  }
  return cases;
}

double best_trust(std::span<const HeldOut> cases) {
  double agreement = 0;
  double spread = 0;
  for (const auto& [outlook, lesson, change, weight] : cases) {
    const double plain = lesson.fading();
    agreement += weight * (outlook.mean - plain) * (change - plain);
    spread += weight * std::pow(outlook.mean - plain, 2);
  }
  // The mean of several learners has less noise than the one network that is judged here.
  constexpr double kGainOfAveraging = 1.1;
  return spread > 0 ? std::clamp(kGainOfAveraging * agreement / spread, 0.0, 1.0) : 0;
}

void calibrate(std::vector<HeldOut> cases, EnsembleFit& fit) {
  fit.model.trust = best_trust(cases);
  for (auto& [outlook, lesson, change, weight] : cases) {
    settle(outlook, lesson.index, lesson.lead, fit.model.trust);
    fit.rmse += std::pow(lesson.clear * (outlook.mean - lesson.index - change), 2) / cases.size();
    fit.persistence_rmse += std::pow(lesson.clear * change, 2) / cases.size();
  }
  fit.rmse = std::sqrt(fit.rmse);
  fit.persistence_rmse = std::sqrt(fit.persistence_rmse);
  std::vector<double> misses(cases.size());
  for (std::size_t level = 0; level < kLevels.size(); ++level) {
    std::ranges::transform(cases, misses.begin(), [&](const HeldOut& held) {
      return (held.lesson.index + held.change - held.outlook.quantiles[level]) /
             central_width(held.outlook);
    });
    const auto at = misses.begin() + static_cast<std::ptrdiff_t>(kLevels[level] * misses.size());
    std::ranges::nth_element(misses, at);
    fit.model.corrections[level] = *at;
  }
}

}  // namespace

std::vector<Distribution> Ensemble::predict(const Series& series, std::optional<std::size_t> site,
                                            std::size_t origin,
                                            std::span<const std::size_t> targets) const {
  const auto readings = series.readings(origin, memory(series.step));
  const std::size_t newest = readings.at(0);
  const auto past = past_features(series, readings);
  std::vector<Distribution> outlooks;
  for (const std::size_t target : targets) {
    auto features = past;
    add_target_features(series, newest, target, features);
    add_season_features(series[target].season, features);
    add_site_features(site, sites, false, features);
    const auto row = pick(features, columns);

    Distribution outlook = Distribution::certain(0);
    for (const auto& network : networks) add_network(network, row, 1.0 / networks.size(), outlook);
    const double index = series[newest].index();
    const Duration lead = series.span(target - newest);
    const double by_networks = index + outlook.mean - fading_index(index, lead);
    const double by_regression = regression.predict(row, situation_of(series, newest, target));
    settle(outlook, index, lead, trust);
    outlook.mean += trust * (kForestShare * (forest.predict(row) - by_networks) +
                             kRegressionShare * (by_regression - by_networks));
    const double width = central_width(outlook);
    for (std::size_t i = 0; i < kLevels.size(); ++i) outlook.quantiles[i] += corrections[i] * width;
    outlooks.push_back(outlook.within(0, kLargestIndex));
  }
  return outlooks;
}

std::optional<EnsembleFit> fit_ensemble(std::span<const Series> sites, std::size_t leads,
                                        const EnsembleOptions& options) {
  constexpr std::size_t kLeastReadings = 200;
  const Lessons lessons = draw_lessons(sites, leads, options.most_examples);
  const auto fold_of = deal_days(lessons, options.networks);
  if (lessons.readings < kLeastReadings || fold_of.empty() || lessons.columns.empty() ||
      std::ranges::none_of(lessons.about, &Lesson::real)) {
    return std::nullopt;
  }
  EnsembleFit fit{.model = {.sites = sites.size(), .columns = lessons.columns},
                  .examples = lessons.about.size()};
  fit.model.networks.resize(options.networks);
  parallel_for(options.networks + 2, [&](std::size_t task) {
    if (task == 0) {
      fit.model.forest = fit_trees(lessons);
    } else if (task == 1) {
      fit.model.regression = fit_regression(lessons);
    } else {
      fit.model.networks[task - 2] = fit_fold(lessons, fold_of, task - 2, options);
    }
  });
  calibrate(hold_out(fit.model, lessons, fold_of), fit);
  return fit;
}

}  // namespace pampero::station
