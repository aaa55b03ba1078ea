#include "wind/ensemble.h"

#include <algorithm>
#include <cmath>

#include "scores/sums.h"
#include "wind/distribution.h"

namespace pampero::wind {
namespace {

/// An out-of-fold estimate beside the power that came.
struct Outcome {
  Estimate estimate;
  double power = 0;
};

/// The networks' offset at any level. Past their last level, it goes on as a normal tail does.
double offset_at(const Estimate& estimate, double level) {
  static const double tail_ratio =
      normal_quantile(learn::kLevels.back()) / normal_quantile(kNetworkLevels.back());
  const bool beyond = level < kNetworkLevels.front() || level > kNetworkLevels.back();
  return (beyond ? tail_ratio : 1) * interpolate(kNetworkLevels, estimate.offsets, level);
}

Prediction distribution_of(const Ensemble& ensemble, const Estimate& estimate) {
  if (is_missing(estimate.mean)) return {};
  auto quantiles = ensemble.errors.at(estimate.mean, estimate.spread());
  for (std::size_t i = 0; i < quantiles.size(); ++i) {
    const double own = ensemble.widening * offset_at(estimate, learn::kLevels[i]);
    quantiles[i] = estimate.mean + (quantiles[i] + own) / 2;
  }
  std::ranges::sort(quantiles);
  return bounded_prediction(estimate.mean, std::move(quantiles));
}

double best_widening(std::span<const Outcome> outcomes) {
  double best = 1;
  double least = std::numeric_limits<double>::max();
  for (const double widening : {0.9, 0.95, 1.0, 1.05, 1.1, 1.15, 1.2, 1.3, 1.4, 1.6, 2.0}) {
    double loss = 0;
    for (const auto& [estimate, power] : outcomes) {
      for (std::size_t i = 0; i < kNetworkLevels.size(); ++i) {
        const double quantile =
            std::clamp(estimate.mean + widening * estimate.offsets[i], 0.0, 1.0);
        loss += scores::pinball_loss(kNetworkLevels[i], quantile, power);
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
  for (const auto& [estimate, power] : outcomes) {
    cases.push_back({estimate.mean, power - estimate.mean, estimate.spread()});
  }
  const std::size_t neighbours = std::max<std::size_t>(cases.size() / 30, 150);
  return learn::fit_neighbour_quantiles(std::move(cases),
                                        {.neighbours = neighbours, .second_knots = 5});
}

std::vector<std::optional<RecentErrors>> errors_before_each(std::span<const EstimatedRun> runs,
                                                            const Readings& readings) {
  std::vector<std::optional<RecentErrors>> recent;
  for (const auto& today : runs) {
    const Time issue_time = today.run->issue_time;
    const auto after = std::ranges::upper_bound(runs, issue_time - kYesterday, {},
                                                [](auto& one) { return one.run->issue_time; });
    recent.push_back(recent_errors(readings, issue_time, today,
                                   after == runs.begin() ? EstimatedRun{} : *(after - 1)));
  }
  return recent;
}

/// Calls `visit(run's index, time, estimate, power)` for each step that has both.
template <typename Visitor>
void visit_outcomes(std::span<const EstimatedRun> runs, const Readings& readings,
                    const Visitor& visit) {
  for (std::size_t r = 0; r < runs.size(); ++r) {
    for (std::size_t i = 0; i < runs[r].estimates.size(); ++i) {
      const Time when = runs[r].run->time(i);
      const double power = readings.power_at(when);
      const Estimate& estimate = runs[r].estimates[i];
      if (!is_missing(power + estimate.mean)) visit(r, when, estimate, power);
    }
  }
}

}  // namespace

std::vector<Prediction> Ensemble::predict(EstimatedRun today, const RecentErrors* recent) const {
  std::vector<Prediction> predictions;
  for (Estimate estimate : today.estimates) {
    const Time when = today.run->time(predictions.size());
    if (recent != nullptr && when > recent->time) {
      estimate = correction.apply(estimate, *recent, when);
    }
    predictions.push_back(distribution_of(*this, estimate));
  }
  return predictions;
}

EnsembleFit fit_ensemble(std::span<const Weather* const> runs, const Readings& readings,
                         const LearnerOptions& options) {
  auto [learners, estimates] = fit_learners(runs, readings, options);
  if (learners.empty()) return {};
  EnsembleFit fit{.ensemble = {.learners = std::move(learners)}};
  Ensemble& ensemble = fit.ensemble;
  std::vector<EstimatedRun> estimated;
  estimated.reserve(runs.size());
  for (std::size_t r = 0; r < runs.size(); ++r) estimated.push_back({&runs[r]->run, estimates[r]});
  const auto recent = errors_before_each(estimated, readings);

  std::vector<CorrectionCase> cases;
  visit_outcomes(estimated, readings, [&](auto r, Time when, auto& estimate, double power) {
    if (recent[r]) cases.push_back({*recent[r], when, power - estimate.mean});
  });
  ensemble.correction = fit_correction(cases);

  std::vector<Outcome> outcomes;
  visit_outcomes(estimated, readings, [&](auto r, Time when, auto& estimate, double power) {
    outcomes.push_back(
        {recent[r] ? ensemble.correction.apply(estimate, *recent[r], when) : estimate, power});
  });
  ensemble.errors = similar_errors(outcomes);
  ensemble.widening = best_widening(outcomes);
  for (std::size_t r = 0; r < runs.size(); ++r) {
    fit.out_of_fold.push_back(ensemble.predict(estimated[r], recent[r] ? &*recent[r] : nullptr));
  }
  return fit;
}

}  // namespace pampero::wind
