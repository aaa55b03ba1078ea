#include "services/portfolio/total.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "service/forecasts.h"
#include "services/portfolio/sum.h"
#include "sun/position.h"

namespace pampero::portfolio_service {
namespace {

using config::SiteKind;
using MemberStep = v1::PortfolioMember::Step;

const MemberStep* step_at(const std::optional<v1::PortfolioMember>& member, Time valid) {
  if (!member) return nullptr;
  const auto& steps = member->steps();
  const auto found =
      std::ranges::lower_bound(steps, to_seconds(valid), {}, &MemberStep::valid_time);
  return found != steps.end() && found->valid_time() == to_seconds(valid) ? &*found : nullptr;
}

/// What can be said of a site with no forecast at all: its quantile at level p is `most` p^shape.
/// A farm then gives 31% of its capacity on average, and a plant 56% of what the sun allows.
struct Guess {
  double most = 0;
  double shape = 1;

  [[nodiscard]] double mean() const { return most / (1 + shape); }

  /// The same range, bent to another mean.
  [[nodiscard]] Curve around(double wanted) const {
    Curve curve{};
    if (wanted <= 0) return curve;
    const double top = std::max(most, wanted);
    for (std::size_t i = 0; i < curve.size(); ++i) {
      curve[i] = top * std::pow(kCurveLevels[i], top / wanted - 1);
    }
    return curve;
  }
};

Guess guess_for(const config::Site& site, Time valid, Duration step) {
  if (site.kind == SiteKind::kWind) return {site.capacity_mw, 2.2};
  constexpr int kSamples = 4;
  double light = 0;
  for (int i = 0; i < kSamples; ++i) {
    const Time time = valid - step * (2 * i + 1) / (2 * kSamples);
    const double height = dot(sun::ephemeris(time).direction, sun::vertical(*site.location));
    // The root allows for panels that lean towards a low sun.
    light += std::sqrt(std::max(height, 0.0)) / kSamples;
  }
  return {site.capacity_mw * light, 0.8};
}

/// The correlation that, between any two farms, gives the spread of their summed paths.
/// It is missing unless they all have paths from the same issue time.
double correlation_of_paths(const Group& group, const TotalInputs& inputs,
                            std::span<const Time> valid_times) {
  const auto variance = [](const auto& values) {
    double sum = 0;
    double squares = 0;
    for (const double value : values) {
      sum += value;
      squares += value * value;
    }
    return std::max(squares / values.size() - std::pow(sum / values.size(), 2), 0.0);
  };
  constexpr int kLeastPaths = 20;
  std::set<std::pair<std::int64_t, int>> runs;
  double excess = 0;
  double room = 0;
  for (const Time valid : valid_times) {
    std::vector<double> summed;
    Sum sum;
    for (std::size_t i = 0; i < group.members.size(); ++i) {
      const MemberStep* step = step_at(inputs.members[i], valid);
      if (step == nullptr || group.members[i]->kind != SiteKind::kWind) continue;
      runs.emplace(inputs.members[i]->issue_time(), step->paths_size());
      if (runs.size() > 1 || step->paths_size() < kLeastPaths) return kMissing;
      summed.resize(step->paths_size());
      std::ranges::transform(summed, step->paths(), summed.begin(), std::plus{});
      const double own = variance(step->paths());
      sum.merge({.deviations = std::sqrt(own), .variances = own});
    }
    if (summed.empty()) continue;
    excess += variance(summed) - sum.variances;
    room += sum.deviations * sum.deviations - sum.variances;
  }
  return room > 1e-12 ? std::clamp(excess / room, 0.0, 1.0) : kMissing;
}

/// The members of one kind at one step.
struct KindSum {
  Sum forecast;
  /// Those without a distribution of their own; they are taken to err with all the others.
  Sum guessed;
  bool any_present = false;
  bool any_spread = false;
  double reference = 0;
  double absent_mw = 0;
};

KindSum sum_kind(const Group& group, const TotalInputs& inputs, SiteKind kind, Time valid,
                 std::set<std::size_t>& absent) {
  KindSum sum;
  double present_mw = 0;
  std::vector<std::size_t> lacking;
  for (std::size_t i = 0; i < group.members.size(); ++i) {
    const config::Site& site = *group.members[i];
    if (site.kind != kind) continue;
    const MemberStep* step = step_at(inputs.members[i], valid);
    if (step == nullptr) {
      lacking.push_back(i);
      continue;
    }
    sum.any_present = true;
    present_mw += site.capacity_mw;
    sum.reference += step->has_reference() ? step->reference() : kMissing;
    if (Curve curve{}; step->quantiles_size() == std::ssize(curve)) {
      std::ranges::copy(step->quantiles(), curve.begin());
      sum.forecast.add(step->mean(), curve);
      sum.any_spread = true;
    } else {
      sum.guessed.add(step->mean(),
                      guess_for(site, valid, group.portfolio.step).around(step->mean()));
    }
  }

  const double share =
      sum.any_present ? (sum.forecast.mean + sum.guessed.mean) / present_mw : kMissing;
  for (const auto i : lacking) {
    const config::Site& site = *group.members[i];
    const Guess guess = guess_for(site, valid, group.portfolio.step);
    if (guess.most == 0) continue;  // At night a plant is known to give nothing.
    const double mean =
        sum.any_present ? std::min(share * site.capacity_mw, guess.most) : guess.mean();
    // Others that give all or nothing do not make this one certain.
    sum.guessed.add(mean, guess.around(std::clamp(mean, 0.1 * guess.most, 0.9 * guess.most)));
    sum.absent_mw += site.capacity_mw;
    sum.reference = kMissing;
    absent.insert(i);
  }
  return sum;
}

/// Up to the horizon; without one, as far as members of every configured horizon reach.
std::vector<Time> valid_times_of(const Group& group, const TotalInputs& inputs) {
  const Duration step = group.portfolio.step;
  const Time first = ceil_to(inputs.issue_time, step) + step;
  std::map<Duration, Time> reach;
  for (std::size_t i = 0; i < group.members.size(); ++i) {
    if (!inputs.members[i] || inputs.members[i]->steps().empty()) continue;
    const Time last = from_seconds(inputs.members[i]->steps().rbegin()->valid_time());
    if (last < first) continue;
    Time& furthest = reach.try_emplace(group.members[i]->horizon, last).first->second;
    furthest = std::max(furthest, last);
  }
  Time end = inputs.issue_time + group.portfolio.horizon.value_or(std::chrono::days{16});
  if (!group.portfolio.horizon) {
    for (const auto& [horizon, last] : reach) end = std::min(end, last);
  }
  std::vector<Time> times;
  for (Time valid = first; valid <= end && !reach.empty(); valid += step) times.push_back(valid);
  return times;
}

void note_members(v1::Forecast& forecast,
                  const google::protobuf::RepeatedPtrField<std::string>& ids, std::size_t all,
                  std::string_view state) {
  constexpr int kMostNamed = 3;
  if (ids.empty()) return;
  service::add_fallback(
      forecast,
      fmt::format("{} of {} members {} ({}{})", ids.size(), all, state,
                  fmt::join(ids.begin(), ids.begin() + std::min(ids.size(), kMostNamed), ", "),
                  ids.size() > kMostNamed ? ", ..." : ""));
}

void mark_members(const Group& group, const TotalInputs& inputs,
                  const std::set<std::size_t>& absent, v1::Forecast& forecast) {
  google::protobuf::RepeatedPtrField<std::string> fallbacks;
  std::set<Time> issue_times;
  for (std::size_t i = 0; i < group.members.size(); ++i) {
    const config::Site& site = *group.members[i];
    const auto& member = inputs.members[i];
    if (absent.contains(i) || forecast.steps().empty()) forecast.add_absent_members(site.id);
    if (!member || member->steps().empty() ||
        member->steps().rbegin()->valid_time() <= to_seconds(inputs.issue_time)) {
      continue;
    }
    const Time issued = from_seconds(member->issue_time());
    issue_times.insert(issued);
    if (inputs.issue_time - issued > stale_after(group.portfolio, site)) {
      forecast.add_stale_members(site.id);
    }
    if (member->fallback()) *fallbacks.Add() = site.id;
  }
  const std::size_t all = group.members.size();
  note_members(forecast, forecast.absent_members(), all,
               forecast.steps().empty() ? "absent" : "absent, and roughly estimated");
  note_members(forecast, forecast.stale_members(), all, "stale");
  note_members(forecast, fallbacks, all, "on a fallback");
  if (issue_times.empty()) return;
  service::add_input(forecast, "oldest member", *issue_times.begin());
  service::add_input(forecast, "newest member", *issue_times.rbegin());
}

void add_total_step(const Group& group, const TotalInputs& inputs, Time valid,
                    double wind_correlation, std::set<std::size_t>& absent, Total& total) {
  const std::size_t lead = lead_class(valid - inputs.issue_time);
  std::set<std::size_t> absent_here;
  KindSum all;
  double variance = 0;
  for (const auto& [kind, by_distance] : group.correlations) {
    const KindSum one = sum_kind(group, inputs, kind, valid, absent_here);
    const bool by_paths = kind == SiteKind::kWind && !is_missing(wind_correlation);
    variance += std::pow(one.forecast.deviation(by_paths ? wind_correlation : by_distance[lead]) +
                             one.guessed.deviations,
                         2);
    all.forecast.merge(one.forecast);
    all.forecast.merge(one.guessed);
    all.any_present |= one.any_present;
    all.any_spread |= one.any_spread;
    all.reference += one.reference;
    all.absent_mw += one.absent_mw;
  }
  if (!all.any_present) return;
  absent.merge(absent_here);
  const double deviation = std::sqrt(variance);
  const Prediction prediction =
      all.any_spread ? all.forecast.distribution(inputs.factors[lead] * deviation, inputs.levels)
                     : Prediction{.mean = all.forecast.mean};
  service::add_step(total.forecast, valid, prediction, all.reference)
      ->set_absent_capacity_mw(all.absent_mw);
  if (!all.any_spread || all.absent_mw > 0) return;
  total.expectation.add_valid_times(to_seconds(valid));
  total.expectation.add_means(all.forecast.mean);
  total.expectation.add_deviations(deviation);
}

}  // namespace

Total make_total(const Group& group, const TotalInputs& inputs) {
  const config::Site whole{
      .id = group.portfolio.id, .step = group.portfolio.step, .capacity_mw = group.capacity_mw};
  Total total{service::start_forecast(whole, v1::VARIABLE_POWER, "auto", inputs.issue_time,
                                      inputs.now, inputs.levels)};
  const auto valid_times = valid_times_of(group, inputs);
  const double wind_correlation = correlation_of_paths(group, inputs, valid_times);
  std::set<std::size_t> absent;
  for (const Time valid : valid_times) {
    add_total_step(group, inputs, valid, wind_correlation, absent, total);
  }
  const auto& steps = total.forecast.steps();
  if (std::ranges::none_of(steps, &v1::Step::has_lower)) total.forecast.clear_quantile_levels();
  if (std::ranges::any_of(steps, &v1::Step::has_reference)) {
    total.forecast.set_reference_method("members");
  }
  mark_members(group, inputs, absent, total.forecast);
  return total;
}

}  // namespace pampero::portfolio_service
