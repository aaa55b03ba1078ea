#include "services/portfolio/member.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "service/codec.h"
#include "services/portfolio/sum.h"

namespace pampero::portfolio_service {
namespace {

/// Between the errors of a member's steps within one of the portfolio's.
constexpr double kCorrelationWithinStep = 0.7;

void check_member(const v1::Forecast& forecast, Duration step) {
  const auto check = [&](bool holds, std::string_view problem) {
    if (!holds) throw InputError(fmt::format("forecast of \"{}\": {}", forecast.site(), problem));
  };
  const Duration own = service::from_proto(forecast.step());
  check(forecast.has_issue_time(), "it has no issue time");
  check(own > Duration{0} && step % own == Duration{0}, "its step does not divide the portfolio's");
  const auto& levels = forecast.quantile_levels();
  check(std::ranges::all_of(levels, [](double level) { return level > 0 && level < 1; }) &&
            std::ranges::adjacent_find(levels, std::greater_equal{}) == levels.end(),
        "its quantile levels must ascend between 0 and 1");
  Time last = kDistantPast;
  for (const v1::Step& one : forecast.steps()) {
    const Time valid = service::from_proto(one.valid_time());
    check(valid > last && floor_to(valid, own) == valid,
          "its valid times must be ascending multiples of its step");
    check(one.quantiles().empty() || one.quantiles_size() == levels.size(),
          "a step must have one quantile for each level");
    check(
        std::isfinite(one.mean() + one.lower() + one.upper()) &&
            std::ranges::all_of(one.quantiles(), [](double value) { return std::isfinite(value); }),
        "a value is not a number");
    last = valid;
  }
}

/// From the step's quantiles, or from its interval if they say too little of the tails.
std::optional<Curve> curve_of(const v1::Forecast& forecast, const v1::Step& step,
                              double capacity_mw) {
  const auto& levels = forecast.quantile_levels();
  if (step.quantiles_size() >= 2 && levels[0] <= 0.1 && *levels.rbegin() >= 0.9) {
    return curve_through(std::span(levels.data(), levels.size()),
                         std::span(step.quantiles().data(), step.quantiles_size()), capacity_mw);
  }
  if (!step.has_lower() || !step.has_upper()) return std::nullopt;
  return curve_through(
      std::array{0.025, 0.5, 0.975},
      std::array{step.lower(), std::max(step.lower(), std::min(step.mean(), step.upper())),
                 step.upper()},
      capacity_mw);
}

void average_steps(const v1::Forecast& forecast, int begin, int count, double capacity_mw,
                   v1::PortfolioMember::Step& average) {
  Sum sum;
  double reference = 0;
  bool spread = true;
  std::vector<float> paths(forecast.steps(begin).paths_size());
  for (int i = begin; i < begin + count; ++i) {
    const v1::Step& step = forecast.steps(i);
    const auto curve = curve_of(forecast, step, capacity_mw);
    spread = spread && (curve || step.mean() == 0);
    sum.add(std::clamp(step.mean(), 0.0, capacity_mw), curve.value_or(Curve{}));
    reference += step.has_reference() ? step.reference() : kMissing;
    if (step.paths_size() != std::ssize(paths)) paths.clear();
    for (int path = 0; path < std::ssize(paths); ++path) paths[path] += step.paths(path) / count;
  }
  average.set_mean(sum.mean / count);
  if (std::isfinite(reference)) average.set_reference(reference / count);
  average.mutable_paths()->Assign(paths.begin(), paths.end());
  if (!spread || forecast.quantile_levels().empty()) return;
  const double kept =
      sum.deviations > 0 ? sum.deviation(kCorrelationWithinStep) / sum.deviations : 1;
  for (const double quantile : sum.stacked) {
    average.add_quantiles(static_cast<float>(std::lerp(sum.mean, quantile, kept) / count));
  }
}

}  // namespace

v1::PortfolioMember to_member(const v1::Forecast& forecast, const config::Site& site,
                              Duration step) {
  check_member(forecast, step);
  v1::PortfolioMember member;
  member.set_issue_time(forecast.issue_time().seconds());
  member.set_fallback(!forecast.fallback_reason().empty());
  const Duration own = service::from_proto(forecast.step());
  const auto count = static_cast<int>(step / own);
  for (int begin = 0; begin + count <= forecast.steps_size(); ++begin) {
    const Time first = service::from_proto(forecast.steps(begin).valid_time());
    const Time last = service::from_proto(forecast.steps(begin + count - 1).valid_time());
    if (floor_to(last, step) != last || first - own != last - step) continue;
    auto& average = *member.add_steps();
    average.set_valid_time(to_seconds(last));
    average_steps(forecast, begin, count, site.capacity_mw, average);
  }
  return member;
}

}  // namespace pampero::portfolio_service
