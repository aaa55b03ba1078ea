#include "wind/correction.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/prediction.h"

namespace pampero::wind {
namespace {

constexpr std::array kFadingHours{0.5, 1.5, 6.0, 24.0};

/// Each rate of fading has the same sum of squares over time, so one ridge suits them all.
std::vector<double> faded_errors(const RecentErrors& recent, Time when) {
  std::vector<double> terms;
  terms.reserve(kFadingHours.size() * recent.errors.size());
  for (const double hours : kFadingHours) {
    const double fading = std::exp(-to_hours(when - recent.time) / hours) / std::sqrt(hours);
    for (const double error : recent.errors) terms.push_back(fading * error);
  }
  return terms;
}

}  // namespace

double EstimatedRun::mean_at(Time when) const {
  const auto at = run != nullptr ? run->index(when) : std::nullopt;
  return at ? estimates[*at].mean : kMissing;
}

std::optional<RecentErrors> recent_errors(const Readings& readings, Time issue_time,
                                          EstimatedRun today, EstimatedRun yesterday) {
  const auto time = readings.newest_power(issue_time, kOldestUsefulReading);
  if (!time) return std::nullopt;
  const double power = readings.power_at(*time);
  const double now = power - today.mean_at(std::max(*time, today.run->time(0)));
  if (is_missing(now)) return std::nullopt;
  const double then = power - yesterday.mean_at(*time);
  double sum = 0;
  for (Time when = *time; when > *time - kYesterday; when -= readings.step) {
    const double error = readings.power_at(when) - yesterday.mean_at(when);
    if (!is_missing(error)) sum += error;
  }
  return RecentErrors{*time,
                      {now, is_missing(then) ? now : then, sum / (kYesterday / readings.step)}};
}

Estimate Correction::apply(Estimate estimate, const RecentErrors& recent, Time when) const {
  if (hours.empty()) return estimate;
  estimate.mean = std::clamp(estimate.mean + model.predict(faded_errors(recent, when)), 0.0, 1.0);
  const double factor = interpolate(hours, narrowing, to_hours(when - recent.time));
  for (double& offset : estimate.offsets) offset *= factor;
  return estimate;
}

Correction fit_correction(std::span<const CorrectionCase> cases) {
  // Both hold a short history back by about the worth of ten days.
  constexpr double kRidge = 0.1;
  constexpr double kPriorSquares = 0.05;
  learn::Examples examples;
  for (const auto& one : cases) examples.add(faded_errors(one.recent, one.when), one.error);
  auto model = learn::fit_linear(examples, {.intercept = false, .ridge = kRidge});
  if (!model) return {};

  struct Squares {
    double before = kPriorSquares;
    double after = kPriorSquares;
  };
  std::map<double, Squares> by_hours;  // In steps of a factor √2.
  for (std::size_t i = 0; i < cases.size(); ++i) {
    const double hours = to_hours(cases[i].when - cases[i].recent.time);
    Squares& squares = by_hours[std::exp2(std::round(2 * std::log2(hours)) / 2)];
    squares.before += std::pow(cases[i].error, 2);
    squares.after += std::pow(cases[i].error - model->predict(examples.inputs.row(i)), 2);
  }
  Correction correction{.model = *std::move(model)};
  for (const auto& [hours, squares] : by_hours) {
    correction.hours.push_back(hours);
    correction.narrowing.push_back(std::min(std::sqrt(squares.after / squares.before), 1.0));
  }
  return correction;
}

}  // namespace pampero::wind
