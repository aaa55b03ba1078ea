#include "weather/ensemble.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>

#include "core/random.h"
#include "scores/sums.h"

namespace pampero::weather {
namespace {

/// An out-of-fold estimate beside the index that came.
struct Outcome {
  Distribution estimate;
  double index = 0;
  double scale = 1;
};

double best_widening(std::span<const Outcome> outcomes, double largest) {
  double best = 1;
  double least = std::numeric_limits<double>::max();
  for (const double widening :
       {0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 1.0, 1.05, 1.1, 1.15, 1.2, 1.3, 1.4, 1.6, 2.0}) {
    double loss = 0;
    for (const auto& [estimate, index, scale] : outcomes) {
      for (std::size_t i = 0; i < kLevels.size(); ++i) {
        const double quantile = std::clamp(
            estimate.mean + widening * (estimate.quantiles[i] - estimate.mean), 0.0, largest);
        loss += scale * scores::pinball_loss(kLevels[i], quantile, index);
      }
    }
    if (loss < least) {
      least = loss;
      best = widening;
    }
  }
  return best;
}

learn::NeighbourQuantiles similar_errors(std::span<const Outcome> outcomes) {
  std::vector<learn::Neighbour> cases;
  for (const auto& [estimate, index, scale] : outcomes) {
    cases.push_back({estimate.mean, index - estimate.mean, estimate.width()});
  }
  const std::size_t neighbours = std::max<std::size_t>(cases.size() / 30, 150);
  return learn::fit_neighbour_quantiles(std::move(cases),
                                        {.neighbours = neighbours, .second_knots = 5});
}

Distribution with_spread(const Ensemble& ensemble, Distribution estimate) {
  const double mean = std::clamp(estimate.mean, 0.0, ensemble.learner.largest_index());
  const Quantiles similar = ensemble.errors.at(mean, estimate.width());
  for (std::size_t i = 0; i < kLevels.size(); ++i) {
    estimate.quantiles[i] =
        mean + (similar[i] + ensemble.widening * (estimate.quantiles[i] - estimate.mean)) / 2;
  }
  return estimate;
}

/// Its place in Ensemble::sharpening, which it may lie beyond.
std::size_t class_of(Duration since_reading) {
  return std::max(std::lround(std::log2(to_hours(since_reading))) + 3, 0L);
}

void fit_sharpening(std::span<const CorrectionCase> cases, std::span<const Distribution> corrected,
                    Ensemble& ensemble) {
  constexpr std::size_t kClasses = 6;
  constexpr std::size_t kLeastCases = 500;
  constexpr std::size_t kEnoughCases = 8000;
  std::array<std::vector<Outcome>, kClasses> outcomes;
  for (std::size_t i = 0; i < cases.size(); ++i) {
    const auto& [recent, run, step, index] = cases[i];
    const std::size_t place = class_of(run->steps.time(step) - recent.time);
    if (place >= kClasses || outcomes[place].size() == kEnoughCases) continue;
    const Distribution outlook = with_spread(ensemble, corrected[i]);
    outcomes[place].push_back({{outlook.median(), outlook.quantiles}, index, run->scale[step]});
  }
  for (const auto& some : outcomes) {
    ensemble.sharpening.push_back(
        some.size() < kLeastCases ? 1 : best_widening(some, ensemble.learner.largest_index()));
  }
}

/// Forecasts as they would have been issued: from each run at its own time, and at each step while
/// it was the newest. Half of their leads are drawn evenly, and half evenly in the logarithm.
void draw_cases(const Observed& observed, std::span<const Estimates> runs,
                const EnsembleOptions& options, double per_issue,
                std::vector<CorrectionCase>& cases) {
  const Duration step = observed.steps.step;
  Random random(cases.size() + 1);
  for (std::size_t r = 0; r < runs.size(); ++r) {
    const Estimates& run = runs[r];
    const Time replaced = r + 1 < runs.size() ? runs[r + 1].issue_time : kDistantFuture;
    const Time until = std::min(replaced, run.issue_time + kYesterday) + options.delay;
    for (std::size_t next = 0; next < run.steps.count; ++next) {
      const Time issue_time = run.steps.time(next) - step;
      if (issue_time >= until) break;
      if (next > 0 && issue_time < run.issue_time + options.delay) continue;
      const auto draws = static_cast<int>(per_issue + random.uniform());
      const auto recent =
          draws > 0 ? recent_errors(observed, issue_time, runs_at_hand(runs, r, issue_time))
                    : std::nullopt;
      const auto leads = std::min<double>(run.steps.count - next, options.horizon / step);
      for (int i = 0; recent && i < draws; ++i) {
        const double lead = random.uniform() < 0.5 ? leads * random.uniform()
                                                   : std::pow(leads + 1, random.uniform()) - 1;
        const std::size_t at = std::min(next + static_cast<std::size_t>(lead), run.steps.count - 1);
        const double index = observed.index_at(run.steps.time(at));
        if (!is_missing(index + run.index[at].mean)) cases.push_back({*recent, &run, at, index});
      }
    }
  }
}

/// Sets what the plant's state and the blend need to know of the learner's errors.
void describe_errors(std::span<const SiteHistory> sites, EnsembleFit& fit) {
  const Duration step = sites.front().observed.steps.step;
  const std::size_t lag = std::max<std::size_t>(std::chrono::hours{1} / step, 1);
  double weights = 0;
  double squares = 0;
  double products = 0;
  double paired = 0;
  std::vector<double> bright;
  for (std::size_t site = 0; site < sites.size(); ++site) {
    const Observed& observed = sites[site].observed;
    for (const Estimates& run : fit.out_of_fold[site]) {
      const auto error = [&](std::size_t i) {
        return run.scale[i] * (observed.index_at(run.steps.time(i)) - run.index[i].mean);
      };
      for (std::size_t i = lag; i < run.steps.count; ++i) {
        if (is_missing(error(i))) continue;
        weights += run.scale[i] * run.scale[i];
        squares += error(i) * error(i);
        if (is_missing(error(i - lag))) continue;
        products += error(i) * error(i - lag);
        paired += std::midpoint(error(i) * error(i), error(i - lag) * error(i - lag));
      }
    }
    for (std::size_t i = 0; i < observed.steps.count; ++i) {
      if (observed.scale[i] > 0.2 && !is_missing(observed.index[i])) {
        bright.push_back(observed.index[i]);
      }
    }
  }
  if (!(paired > 0) || bright.empty()) return;
  const double correlation = std::clamp(products / paired, 0.0, 0.95);
  const double hours = to_hours(step) * static_cast<double>(lag);
  fit.ensemble.rmse = std::max(std::sqrt(squares / weights), 0.01);
  fit.ensemble.memory_hours = std::clamp(hours * (1 + correlation) / (1 - correlation), 2.0, 10.0);
  std::ranges::sort(bright);
  fit.ensemble.ceiling = sorted_quantile(bright, 0.99);
}

}  // namespace

Distribution Ensemble::predict(const Estimates& run, std::size_t step,
                               const RecentErrors* recent) const {
  if (is_missing(run.index[step].mean)) return {};
  const bool corrects = recent != nullptr && run.steps.time(step) > recent->time;
  Distribution result =
      with_spread(*this, corrects ? correction.apply(run, step, *recent) : run.index[step]);
  const std::size_t place =
      corrects ? class_of(run.steps.time(step) - recent->time) : sharpening.size();
  if (place < sharpening.size()) {
    const double median = result.median();
    for (double& value : result.quantiles) value = median + sharpening[place] * (value - median);
  }
  return result.within(0, learner.largest_index());
}

double Ensemble::error_at(Time when, const RecentErrors* recent) const {
  return rmse * (recent != nullptr ? correction.narrowing_after(when - recent->time) : 1);
}

RunsAtHand runs_at_hand(std::span<const Estimates> runs, std::size_t newest, Time issue_time) {
  const auto earlier = runs.first(newest + 1);
  const auto after =
      std::ranges::upper_bound(earlier, issue_time - kYesterday, {}, &Estimates::issue_time);
  return {&runs[newest], newest > 0 ? &runs[newest - 1] : nullptr,
          after == earlier.begin() ? nullptr : &*(after - 1)};
}

EnsembleFit fit_ensemble(std::span<const SiteHistory> sites, const EnsembleOptions& options) {
  auto [learner, estimates] = fit_learner(sites, options.link, options.learner);
  if (learner.empty()) return {};
  EnsembleFit fit{{.learner = std::move(learner)}, std::move(estimates)};
  Ensemble& ensemble = fit.ensemble;
  describe_errors(sites, fit);

  double readings = 1;
  for (const SiteHistory& site : sites) {
    readings += std::ranges::count_if(site.observed.index, [](double x) { return !is_missing(x); });
  }
  const double per_issue = std::min((options.refine ? 50'000 : 15'000) / readings, 8.0);
  std::vector<CorrectionCase> cases;
  for (std::size_t site = 0; site < sites.size(); ++site) {
    draw_cases(sites[site].observed, fit.out_of_fold[site], options, per_issue, cases);
  }
  if (cases.empty()) return {};
  auto [correction, corrected] = fit_correction(cases, options.refine);
  ensemble.correction = std::move(correction);

  constexpr std::size_t kMostOutcomes = 25'000;
  const double largest = ensemble.learner.largest_index();
  std::vector<Outcome> outcomes;
  for (std::size_t i = 0; i < cases.size(); i += cases.size() / kMostOutcomes + 1) {
    const Distribution& one = corrected[i];
    outcomes.push_back({one.shifted(std::clamp(one.mean, 0.0, largest) - one.mean), cases[i].index,
                        cases[i].run->scale[cases[i].step]});
  }
  ensemble.errors = similar_errors(outcomes);
  ensemble.widening = best_widening(outcomes, largest);
  fit_sharpening(cases, corrected, ensemble);
  return fit;
}

}  // namespace pampero::weather
