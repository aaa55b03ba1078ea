#include "wind/learners.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/parallel.h"
#include "core/random.h"
#include "learn/folds.h"

namespace pampero::wind {
namespace {

using std::chrono::days;

constexpr Duration kFoldBlock = days{6};
/// More steps than this are sampled, which bounds the time that a fit takes.
constexpr double kMostExamples = 20'000;

void gather_inputs(const Features& features, std::span<const std::uint32_t> inputs,
                   std::size_t step, std::vector<double>& row) {
  row.clear();
  for (const auto input : inputs) row.push_back(features.at(input)[step]);
}

/// The features that at least half of the steps have.
std::vector<std::uint32_t> present_inputs(std::span<const Features> runs) {
  std::vector<std::uint32_t> inputs;
  for (std::uint32_t input = 0; input < runs.front().size(); ++input) {
    std::size_t steps = 0;
    std::size_t missing = 0;
    for (const auto& features : runs) {
      steps += features[input].size();
      missing += std::ranges::count_if(features[input], is_missing);
    }
    if (2 * missing <= steps) inputs.push_back(input);
  }
  return inputs;
}

/// The examples, with those that each fold may see.
struct TrainingSet {
  learn::Examples examples;
  std::vector<std::vector<std::size_t>> seen;
};

TrainingSet training_set(std::span<const Weather* const> runs, std::span<const Features> features,
                         std::span<const std::size_t> folds, std::span<const std::uint32_t> inputs,
                         const Readings& readings, std::size_t fold_count) {
  // Farms age and weather models change, so an example counts half for each this much of age.
  constexpr Duration kHalfLife = days{365};
  double steps = 0;
  for (const auto* weather : runs) steps += weather->run.size();
  Random random(1);
  TrainingSet set;
  set.seen.resize(fold_count);
  std::vector<double> row;
  for (std::size_t r = 0; r < runs.size(); ++r) {
    const Run& run = runs[r]->run;
    const double weight =
        std::exp2(to_hours(run.issue_time - runs.back()->run.issue_time) / to_hours(kHalfLife));
    for (std::size_t i = 0; i < run.size(); ++i) {
      const double power = readings.power_at(run.time(i));
      if (is_missing(power + run.speed[i]) || random.uniform() * steps > kMostExamples) continue;
      for (std::size_t fold = 0; fold < fold_count; ++fold) {
        if (fold != folds[r]) set.seen[fold].push_back(set.examples.size());
      }
      gather_inputs(features[r], inputs, i, row);
      set.examples.add(row, std::asin(std::sqrt(power)), weight);
    }
  }
  return set;
}

void fit_fold(const TrainingSet& set, std::size_t fold, const LearnerOptions& options,
              Learners& learners) {
  const auto& rows = set.seen[fold];
  // A short history has to be gone through more often, and with more noise against overfitting.
  const double scarcity = std::clamp(std::sqrt(8000.0 / rows.size()), 1.0, 4.0);
  learners.forest = learn::fit_forest(set.examples, rows,
                                      {.trees = options.trees,
                                       .learning_rate = 9.0 / options.trees,
                                       .depth = scarcity > 1.3 ? 4 : 6,
                                       .min_leaf = 30 / std::sqrt(scarcity),
                                       .row_share = 0.5,
                                       .column_share = 0.2,
                                       .bins = 32,
                                       .seed = fold + 1});
  learners.networks.push_back(
      learn::fit_network(set.examples, rows,
                         {.hidden_units = options.hidden_units,
                          .levels = {kNetworkLevels.begin(), kNetworkLevels.end()},
                          .epochs = static_cast<int>(options.epochs * scarcity),
                          .learning_rate = 0.004,
                          .weight_decay = 0.7,
                          .input_noise = 0.2 * std::sqrt(scarcity),
                          .mean_weight = 0.2,
                          .seed = fold + 1}));
}

/// From the quantiles of the angle, as their `centre` and their offsets from it.
Estimate to_power(double centre, const std::array<double, kNetworkLevels.size()>& offsets) {
  Estimate estimate{.mean = 0};
  auto& quantiles = estimate.offsets;
  for (std::size_t i = 0; i < quantiles.size(); ++i) {
    quantiles[i] =
        std::pow(std::sin(std::clamp(centre + offsets[i], 0.0, std::numbers::pi / 2)), 2);
    const double from = i == 0 ? 0 : std::midpoint(kNetworkLevels[i - 1], kNetworkLevels[i]);
    const double to =
        i + 1 == quantiles.size() ? 1 : std::midpoint(kNetworkLevels[i], kNetworkLevels[i + 1]);
    estimate.mean += (to - from) * quantiles[i];
  }
  for (double& quantile : quantiles) quantile -= estimate.mean;
  return estimate;
}

/// What the learners say of each step of a run, as angles.
struct Angles {
  std::vector<double> centres;
  std::vector<double> smooth;  ///< The centres' mean over an hour either way.
  std::vector<std::array<double, kNetworkLevels.size()>> offsets;

  [[nodiscard]] std::vector<Estimate> estimates(double detail) const {
    std::vector<Estimate> all;
    all.reserve(centres.size());
    for (std::size_t i = 0; i < centres.size(); ++i) {
      all.push_back(to_power(smooth[i] + detail * (centres[i] - smooth[i]), offsets[i]));
    }
    return all;
  }
};

Angles angles_of(const Learners& learners, const Run& run, const Features& features) {
  constexpr double kTreeShare = 0.35;
  std::vector<double> centres(run.size(), kMissing);
  std::vector<std::array<double, kNetworkLevels.size()>> offsets(run.size());
  std::vector<double> row;
  const double share = 1.0 / learners.networks.size();
  for (std::size_t i = 0; i < run.size(); ++i) {
    if (is_missing(run.speed[i])) continue;
    gather_inputs(features, learners.inputs, i, row);
    centres[i] = kTreeShare * learners.forest.predict(row);
    for (const auto& network : learners.networks) {
      const auto outputs = network.predict(row);
      centres[i] += (1 - kTreeShare) * share * outputs[0];
      for (std::size_t level = 0; level < kNetworkLevels.size(); ++level) {
        offsets[i][level] += share * (outputs[level + 1] - outputs[0]);
      }
    }
  }
  auto smooth = moving_mean(centres, run.step, -1, 1);
  return {std::move(centres), std::move(smooth), std::move(offsets)};
}

/// By least squares out of fold, drawn towards a half.
double best_detail(std::span<const Weather* const> runs, std::span<const Angles> out_of_fold,
                   const Readings& readings) {
  constexpr double kUsual = 0.5;
  constexpr double kPriorSquares = 0.5;
  double agreement = kUsual * kPriorSquares;
  double squares = kPriorSquares;
  for (std::size_t r = 0; r < runs.size(); ++r) {
    const Angles& angles = out_of_fold[r];
    for (std::size_t i = 0; i < angles.centres.size(); ++i) {
      const double detail = angles.centres[i] - angles.smooth[i];
      const double angle = std::asin(std::sqrt(readings.power_at(runs[r]->run.time(i))));
      if (is_missing(detail + angle)) continue;
      agreement += detail * (angle - angles.smooth[i]);
      squares += detail * detail;
    }
  }
  return std::clamp(agreement / squares, 0.0, 2.0);
}

}  // namespace

std::vector<Estimate> Learners::estimate(const Weather& weather) const {
  return angles_of(*this, weather.run, features_of(weather, features)).estimates(detail);
}

bool Learners::lacks_input(const Weather& weather) const {
  const auto all = features_of(weather, features);
  return std::ranges::any_of(
      inputs, [&](auto input) { return std::ranges::all_of(all.at(input), is_missing); });
}

LearnersFit fit_learners(std::span<const Weather* const> runs, const Readings& readings,
                         const LearnerOptions& options) {
  if (runs.empty()) return {};
  const Duration span = runs.back()->run.issue_time - runs.front()->run.issue_time;
  // With less than a year, the season would only tell the learners the date.
  Learners shape{.features = {.neighbours = options.neighbours,
                              .season = span >= days{365},
                              .longest_lead = Duration{0}}};
  for (const auto* weather : runs) {
    shape.features.longest_lead = std::max(shape.features.longest_lead,
                                           weather->run.step * std::int64_t(weather->run.size()));
  }
  const learn::FoldOptions dealing{options.folds,
                                   std::max<std::size_t>(span / kFoldBlock / options.folds, 1)};
  std::vector<Features> features;
  std::vector<std::size_t> folds;
  for (const auto* weather : runs) {
    folds.push_back(learn::fold_of(features.size(), runs.size(), dealing));
    features.push_back(features_of(*weather, shape.features));
  }
  shape.inputs = present_inputs(features);
  const auto set = training_set(runs, features, folds, shape.inputs, readings, options.folds);
  if (std::ranges::any_of(set.seen, [](const auto& rows) { return rows.empty(); })) return {};

  std::vector<Angles> out_of_fold(runs.size());
  std::vector<Learners> by_fold(options.folds, shape);
  parallel_for(options.folds, [&](std::size_t fold) {
    fit_fold(set, fold, options, by_fold[fold]);
    for (std::size_t r = 0; r < runs.size(); ++r) {
      if (folds[r] != fold) continue;
      out_of_fold[r] = angles_of(by_fold[fold], runs[r]->run, features[r]);
    }
  });
  LearnersFit fit{shape};
  fit.learners.detail = best_detail(runs, out_of_fold, readings);
  for (const Angles& angles : out_of_fold) {
    fit.out_of_fold.push_back(angles.estimates(fit.learners.detail));
  }
  std::vector<learn::Forest> forests;
  for (auto& learners : by_fold) {
    forests.push_back(std::move(learners.forest));
    std::ranges::move(learners.networks, std::back_inserter(fit.learners.networks));
  }
  fit.learners.forest = learn::average(forests);
  return fit;
}

}  // namespace pampero::wind
