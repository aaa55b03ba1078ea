#include "services/portfolio/total.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/method.h"
#include "service/codec.h"
#include "service/forecasts.h"
#include "services/portfolio/member.h"

namespace pampero::portfolio_service {
namespace {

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

std::string name_members(const google::protobuf::RepeatedPtrField<std::string>& ids,
                         std::size_t all, std::string_view state) {
  constexpr int kMostNamed = 3;
  if (ids.empty()) return {};
  return fmt::format("{} of {} members {} ({}{})", ids.size(), all, state,
                     fmt::join(ids.begin(), ids.begin() + std::min(ids.size(), kMostNamed), ", "),
                     ids.size() > kMostNamed ? ", ..." : "");
}

void mark_members(const Group& group, const TotalInputs& inputs,
                  const std::set<std::size_t>& absent, v1::Forecast& forecast) {
  google::protobuf::RepeatedPtrField<std::string> fallbacks;
  google::protobuf::RepeatedPtrField<std::string> noticed;
  std::set<Time> issue_times;
  Time known = inputs.issue_time;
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
    known = std::max(known, from_seconds(member->known_time()));
    if (member->notice()) *noticed.Add() = site.id;
    if (member->fallback()) *fallbacks.Add() = site.id;
  }
  const std::size_t all = group.members.size();
  service::add_fallback(
      forecast,
      name_members(forecast.absent_members(), all,
                   forecast.steps().empty() ? "absent" : "absent, and roughly estimated"));
  service::add_fallback(forecast, name_members(forecast.stale_members(), all, "stale"));
  service::add_fallback(forecast, name_members(fallbacks, all, "on a fallback"));
  forecast.set_notice(name_members(noticed, all, "with a notice"));
  *forecast.mutable_known_time() = service::to_proto(known);
  if (issue_times.empty()) return;
  service::add_input(forecast, "oldest member", *issue_times.begin());
  service::add_input(forecast, "newest member", *issue_times.rbegin());
}

/// By the farms' paths if they are all of one issue time, and else by distance.
portfolio::Correlations correlations_at(const Group& group, const TotalInputs& inputs,
                                        std::span<const std::vector<portfolio::Part>> steps) {
  std::set<std::int64_t> issue_times;
  for (std::size_t i = 0; i < group.plants.size(); ++i) {
    if (group.plants[i].is_farm && inputs.members[i])
      issue_times.insert(inputs.members[i]->issue_time());
  }
  portfolio::Correlations correlations = group.correlations;
  const double by_paths =
      issue_times.size() == 1 ? portfolio::correlation_of_paths(group.plants, steps) : kMissing;
  if (!is_missing(by_paths)) correlations.farms.fill(by_paths);
  return correlations;
}

}  // namespace

Total make_total(const Group& group, const TotalInputs& inputs) {
  const config::Site whole{
      .id = group.portfolio.id, .step = group.portfolio.step, .capacity_mw = group.capacity_mw};
  Total total{service::start_forecast(whole, v1::VARIABLE_POWER, name_of(Method::kAuto),
                                      inputs.issue_time, inputs.now, inputs.levels)};
  const auto valid_times = valid_times_of(group, inputs);
  std::vector<std::vector<portfolio::Part>> parts(valid_times.size());
  for (std::size_t i = 0; i < parts.size(); ++i) {
    for (const auto& member : inputs.members) parts[i].push_back(part_at(member, valid_times[i]));
  }
  const portfolio::Correlations correlations = correlations_at(group, inputs, parts);

  std::set<std::size_t> absent;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const blend::Calibrator::Target target{valid_times[i], whole.step,
                                           valid_times[i] - inputs.issue_time};
    const auto sum = portfolio::add_up(group.plants, parts[i], correlations, target.valid_time,
                                       target.span, target.lead);
    if (!sum) continue;
    absent.insert(sum->absent.begin(), sum->absent.end());
    v1::Step* step =
        service::add_distribution(total.forecast, target.valid_time,
                                  inputs.calibrator.calibrated(sum->power, target), sum->reference);
    step->set_absent_capacity_mw(sum->absent_mw);
    step->set_potential(sum->potential);
    if (sum->absent.empty() && sum->power.width() > 0.005 * group.capacity_mw) {
      total.expected.emplace_back(target.valid_time, sum->power);
    }
  }
  const auto& steps = total.forecast.steps();
  if (std::ranges::none_of(steps, &v1::Step::has_lower)) total.forecast.clear_quantile_levels();
  if (std::ranges::any_of(steps, &v1::Step::has_reference)) {
    total.forecast.set_reference_method("members");
  }
  mark_members(group, inputs, absent, total.forecast);
  double noticed_mw = 0;
  for (std::size_t i = 0; i < group.members.size(); ++i) {
    if (inputs.members[i] && inputs.members[i]->notice())
      noticed_mw += group.members[i]->capacity_mw;
  }
  total.in_trouble = noticed_mw > 0.1 * group.capacity_mw;
  return total;
}

}  // namespace pampero::portfolio_service
