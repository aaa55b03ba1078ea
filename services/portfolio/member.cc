#include "services/portfolio/member.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "portfolio/sum.h"
#include "service/codec.h"
#include "service/forecasts.h"

namespace pampero::portfolio_service {
namespace {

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
    check(valid > last && (last == kDistantPast || (valid - last) % own == Duration{0}),
          "its valid times must ascend by multiples of its step");
    check(one.quantiles().empty() || one.quantiles_size() == levels.size(),
          "a step must have one quantile for each level");
    check(
        std::isfinite(one.mean() + one.lower() + one.upper() + one.potential()) &&
            std::ranges::all_of(one.distribution(),
                                [](double value) { return std::isfinite(value); }) &&
            std::ranges::all_of(one.quantiles(), [](double value) { return std::isfinite(value); }),
        "a value is not a number");
    last = valid;
  }
}

void average_steps(const v1::Forecast& forecast, const portfolio::Overlap& overlap,
                   double capacity_mw, v1::PortfolioMember::Step& average) {
  const int first = static_cast<int>(overlap.first);
  std::vector<Distribution> parts;
  double reference = 0;
  double potential = 0;
  std::vector<double> paths(forecast.steps(first).paths_size());
  for (const double weight : overlap.weights) {
    const v1::Step& step = forecast.steps(first + static_cast<int>(parts.size()));
    parts.push_back(service::distribution_of(forecast, step).within(0, capacity_mw));
    reference += weight * (step.has_reference() ? step.reference() : kMissing);
    potential += weight * (step.has_potential() ? step.potential() : parts.back().mean);
    if (step.paths_size() != std::ssize(paths)) paths.clear();
    for (int path = 0; path < std::ssize(paths); ++path) paths[path] += weight * step.paths(path);
  }

  const Distribution mean = portfolio::mean_over(parts, overlap.weights);
  average.set_valid_time(to_seconds(overlap.end));
  average.set_mean(mean.mean);
  average.set_potential(potential);
  if (std::isfinite(reference)) average.set_reference(reference);
  average.mutable_paths()->Assign(paths.begin(), paths.end());
  if (mean.has_spread() && !forecast.quantile_levels().empty()) {
    average.mutable_quantiles()->Assign(mean.quantiles.begin(), mean.quantiles.end());
  }
}

}  // namespace

v1::PortfolioMember to_member(const v1::Forecast& forecast, const config::Site& site,
                              Duration step) {
  check_member(forecast, step);
  v1::PortfolioMember member;
  member.set_issue_time(forecast.issue_time().seconds());
  member.set_fallback(!forecast.fallback_reason().empty());
  member.set_notice(!forecast.notice().empty());
  member.set_known_time(
      (forecast.has_known_time() ? forecast.known_time() : forecast.issue_time()).seconds());
  std::vector<Time> ends;
  for (const v1::Step& one : forecast.steps())
    ends.push_back(service::from_proto(one.valid_time()));
  for (const auto& overlap :
       portfolio::overlaps(ends, service::from_proto(forecast.step()), step)) {
    average_steps(forecast, overlap, site.capacity_mw, *member.add_steps());
  }
  return member;
}

portfolio::Part part_at(const std::optional<v1::PortfolioMember>& member, Time valid_time) {
  constexpr std::array kReleasedLevels{0.005, 0.025, 0.05, 0.1,   0.25, 0.5,
                                       0.75,  0.9,   0.95, 0.975, 0.995};
  if (!member) return {};
  const auto& steps = member->steps();
  const auto step = std::ranges::lower_bound(steps, to_seconds(valid_time), {},
                                             &v1::PortfolioMember::Step::valid_time);
  if (step == steps.end() || step->valid_time() != to_seconds(valid_time)) return {};
  portfolio::Part part{{.mean = step->mean()},
                       step->has_potential() ? step->potential() : kMissing,
                       step->has_reference() ? step->reference() : kMissing,
                       std::span(step->paths().data(), step->paths_size())};
  if (step->quantiles_size() == std::ssize(kLevels)) {
    std::ranges::copy(step->quantiles(), part.power.quantiles.begin());
  } else if (step->quantiles_size() == std::ssize(kReleasedLevels)) {
    part.power = Distribution::through(
        step->mean(), kReleasedLevels,
        std::vector<double>(step->quantiles().begin(), step->quantiles().end()));
  }
  return part;
}

}  // namespace pampero::portfolio_service
