#include "weather/correction.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/parallel.h"

namespace pampero::weather {
namespace {

constexpr std::array kFadingHours{0.5, 1.5, 6.0, 24.0};
constexpr Duration kReachOfRefinement = std::chrono::hours{8};

/// An index at a low sun says little.
double credit_of(double scale) { return std::min(scale / 0.15, 1.0); }

double or_else(double value, double otherwise) { return is_missing(value) ? otherwise : value; }

double mean_in(const Estimates* run, Time when) {
  return run != nullptr ? run->mean_at(when) : kMissing;
}

/// Each rate of fading has the same sum of squares over time, so one ridge suits them all.
std::array<double, Correction::kTerms> faded_errors(const RecentErrors& recent, Time when,
                                                    double estimate) {
  constexpr std::size_t kSecondSet = 3 * kFadingHours.size();
  std::array<double, Correction::kTerms> terms{};
  for (std::size_t rate = 0; rate < kFadingHours.size(); ++rate) {
    const double hours = kFadingHours[rate];
    const double fading = std::exp(-to_hours(when - recent.time) / hours) / std::sqrt(hours);
    for (std::size_t i = 0; i < 3; ++i) {
      terms[3 * rate + i] = fading * recent.errors[i];
      terms[kSecondSet + 4 * rate + i] = fading * recent.errors[3 + i];
    }
    terms[kSecondSet + 4 * rate + 3] = fading * credit_of(recent.scale) * (recent.index - estimate);
  }
  return terms;
}

Distribution straighten(const Correction& correction, const Estimates& run, std::size_t step,
                        const RecentErrors& recent) {
  const Distribution& estimate = run.index[step];
  if (correction.hours.empty()) return estimate;
  const Time when = run.steps.time(step);
  const double shift = correction.model.predict(faded_errors(recent, when, estimate.mean));
  return estimate.shifted(-estimate.mean)
      .times(correction.narrowing_after(when - recent.time))
      .shifted(estimate.mean + shift);
}

std::array<double, Correction::kInputs> refinement_inputs(const Estimates& run, std::size_t step,
                                                          const RecentErrors& recent,
                                                          double straightened) {
  const Distribution& estimate = run.index[step];
  const Time when = run.steps.time(step);
  const double hours = to_hours(when - recent.time);
  const double fading = std::exp(-hours / 2.5);
  const auto trend = [&](Duration away) {
    return or_else(run.mean_at(when + away) - estimate.mean, 0);
  };
  const Duration hour = std::max<Duration>(std::chrono::hours{1}, run.steps.step);
  return {std::log(hours),
          straightened,
          straightened - estimate.mean,
          estimate.mean - estimate.low(),
          estimate.high() - estimate.mean,
          trend(-hour),
          trend(hour),
          run.scale[step],
          recent.scale,
          recent.index,
          recent.index - straightened,
          fading * recent.change,
          recent.swings,
          fading * recent.errors[0],
          recent.errors[0],
          fading * recent.errors[3],
          recent.errors[4],
          recent.errors[5],
          std::sin(hour_of_day(when) * 0.2618),
          std::cos(hour_of_day(when) * 0.2618)};
}

Distribution refined(const Distribution& straight, const Distribution& miss, double trust) {
  // Its spread is worth having even where its centre adds nothing.
  constexpr double kShareInSpread = 0.75;
  Distribution result{.mean = straight.mean + trust * miss.mean};
  for (std::size_t i = 0; i < kLevels.size(); ++i) {
    result.quantiles[i] = result.mean + std::lerp(straight.quantiles[i] - straight.mean,
                                                  miss.quantiles[i] - miss.mean, kShareInSpread);
  }
  return result;
}

Duration reach_of(const CorrectionCase& one) {
  return one.run->steps.time(one.step) - one.recent.time;
}

void fit_lines(std::span<const CorrectionCase> cases, Correction& correction) {
  // Both hold a short history back by about the worth of ten days.
  constexpr double kRidge = 1;
  constexpr double kPriorSquares = 0.05;
  learn::Examples examples;
  for (const auto& [recent, run, step, index] : cases) {
    const double estimate = run->index[step].mean;
    examples.add(faded_errors(recent, run->steps.time(step), estimate), index - estimate,
                 run->scale[step]);
  }
  auto model = learn::fit_linear(examples, {.intercept = false, .ridge = kRidge});
  if (!model) return;
  struct Squares {
    double before = kPriorSquares;
    double after = kPriorSquares;
  };
  std::map<double, Squares> by_hours;  // In steps of a factor √2.
  for (std::size_t i = 0; i < cases.size(); ++i) {
    const double hours = to_hours(reach_of(cases[i]));
    Squares& squares = by_hours[std::exp2(std::round(2 * std::log2(hours)) / 2)];
    const double error = examples.targets[i];
    squares.before += examples.weights[i] * error * error;
    squares.after +=
        examples.weights[i] * std::pow(error - model->predict(examples.inputs.row(i)), 2);
  }
  correction.model = *std::move(model);
  for (const auto& [hours, squares] : by_hours) {
    correction.hours.push_back(hours);
    correction.narrowing.push_back(std::min(std::sqrt(squares.after / squares.before), 1.0));
  }
}

void fit_refinement(std::span<const CorrectionCase> cases, CorrectionFit& fit) {
  constexpr std::size_t kLeastCases = 3000;
  const learn::CommitteeOptions options{.folds = 4,
                                        .trees = 30,
                                        .column_share = 0.4,
                                        .hidden_units = {48, 16},
                                        .epochs = 6,
                                        .input_noise = 0.05,
                                        .weight_decay = 0.5};
  const auto [oldest, newest] =
      std::ranges::minmax(cases, {}, [](const CorrectionCase& one) { return one.recent.time; });
  learn::Examples examples;
  std::vector<std::size_t> places;
  std::vector<std::size_t> folds;
  for (std::size_t i = 0; i < cases.size(); ++i) {
    const auto& [recent, run, step, index] = cases[i];
    if (reach_of(cases[i]) > kReachOfRefinement) continue;
    const double straight = fit.out_of_fold[i].mean;
    examples.add(refinement_inputs(*run, step, recent, straight), index - straight,
                 run->scale[step]);
    places.push_back(i);
    folds.push_back(fold_at(recent.time, oldest.recent.time, newest.recent.time, options.folds));
  }
  if (examples.size() < kLeastCases) return;
  auto committees = learn::fit_folds(examples, folds, options);
  if (committees.empty()) return;
  std::vector<Distribution> misses(examples.size());
  parallel_for(misses.size(), [&](std::size_t i) {
    misses[i] = committees[folds[i]].predict(examples.inputs.row(i));
  });
  learn::Weight trust;
  for (std::size_t i = 0; i < misses.size(); ++i) {
    trust.add(misses[i].mean, examples.targets[i], examples.weights[i]);
  }
  fit.correction.trust = std::clamp(trust.value(0.3, 0.3, 10), 0.0, 1.1);
  const double tree_share = committees.front().tree_share;
  fit.correction.refinement = learn::merge(std::move(committees), tree_share);
  for (std::size_t i = 0; i < misses.size(); ++i) {
    Distribution& one = fit.out_of_fold[places[i]];
    one = refined(one, misses[i], fit.correction.trust);
  }
}

}  // namespace

std::optional<RecentErrors> recent_errors(const Observed& observed, Time issue_time,
                                          const RunsAtHand& runs) {
  const Steps& steps = observed.steps;
  if (steps.count == 0 || issue_time < steps.first) return std::nullopt;
  std::size_t newest = steps.index(issue_time).value_or(steps.count - 1);
  while (newest > 0 && is_missing(observed.index[newest]) &&
         issue_time - steps.time(newest) < kYesterday) {
    --newest;
  }
  const Time time = steps.time(newest);
  const double index = observed.index[newest];
  if (is_missing(index) || issue_time - time > kYesterday) return std::nullopt;
  const auto error_at = [&](std::size_t at) {
    const Time when = steps.time(at);
    return observed.index[at] -
           or_else(mean_in(runs.newest, when),
                   or_else(mean_in(runs.before, when), mean_in(runs.yesterday, when)));
  };

  RecentErrors recent{time, index, observed.scale[newest]};
  const double now = or_else(index - runs.newest->mean_at(std::max(time, runs.newest->steps.first)),
                             error_at(newest));
  const double credit = credit_of(recent.scale);
  recent.errors[0] = credit * or_else(now, 0);
  recent.errors[1] = credit * or_else(index - mean_in(runs.yesterday, time), or_else(now, 0));
  recent.errors[3] = recent.errors[0];
  if (newest > 0 && !is_missing(observed.index[newest - 1])) {
    recent.change = credit * (index - observed.index[newest - 1]);
    recent.errors[3] =
        or_else(credit_of(observed.scale[newest - 1]) * error_at(newest - 1), recent.errors[0]);
  }
  // The sums start from a little that is known to be nothing, which tames the first hour of a day.
  std::array<double, 2> weights{0.1, 0.3};
  double changes = 0;
  const double hours = to_hours(steps.step);
  for (std::size_t at = newest + 1; at-- > 0 && time - steps.time(at) < kYesterday;) {
    if (is_missing(observed.index[at])) continue;
    const double weight = hours * observed.scale[at];
    const double by_yesterday = observed.index[at] - mean_in(runs.yesterday, steps.time(at));
    recent.errors[2] += weight * or_else(by_yesterday, 0) / 24;
    const double error = error_at(at);
    if (is_missing(error)) continue;
    recent.errors[5] += weight * error;
    weights[1] += weight;
    if (time - steps.time(at) >= std::max<Duration>(std::chrono::hours{3}, 3 * steps.step))
      continue;
    recent.errors[4] += weight * error;
    weights[0] += weight;
    if (at == 0 || is_missing(observed.index[at - 1])) continue;
    recent.swings += std::abs(observed.index[at] - observed.index[at - 1]);
    ++changes;
  }
  recent.errors[4] /= weights[0];
  recent.errors[5] /= weights[1];
  recent.swings /= std::max(changes, 1.0);
  return recent;
}

Distribution Correction::apply(const Estimates& run, std::size_t step,
                               const RecentErrors& recent) const {
  const Distribution straight = straighten(*this, run, step, recent);
  if (refinement.empty() || run.steps.time(step) - recent.time > kReachOfRefinement)
    return straight;
  return refined(straight, refinement.predict(refinement_inputs(run, step, recent, straight.mean)),
                 trust);
}

double Correction::narrowing_after(Duration since_reading) const {
  return hours.empty() ? 1 : interpolate(hours, narrowing, to_hours(since_reading));
}

CorrectionFit fit_correction(std::span<const CorrectionCase> cases, bool refine) {
  CorrectionFit fit;
  if (cases.empty()) return fit;
  fit_lines(cases, fit.correction);
  fit.out_of_fold.reserve(cases.size());
  for (const auto& one : cases) {
    fit.out_of_fold.push_back(straighten(fit.correction, *one.run, one.step, one.recent));
  }
  if (refine) fit_refinement(cases, fit);
  return fit;
}

}  // namespace pampero::weather
