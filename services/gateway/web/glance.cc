#include "services/gateway/web/glance.h"

#include <algorithm>
#include <cmath>

#include "archive/runs.h"
#include "core/resample.h"
#include "history/history.h"
#include "market/gate.h"
#include "service/codec.h"
#include "service/forecasts.h"
#include "services/gateway/subjects.h"

namespace pampero::gateway_service {
namespace {

/// The recent error is over this long up to the newest reading, or over the horizon if shorter.
constexpr Duration kRecentSpan = std::chrono::hours{6};
/// A meter that has been silent for longer gives none.
constexpr Duration kLongestSilence = std::chrono::hours{30};

std::string kind_name(const config::Site* site) {
  if (site == nullptr) return "portfolio";
  if (site->kind == config::SiteKind::kStation) return "station";
  return site->kind == config::SiteKind::kPv ? "pv" : "wind";
}

std::string state_name(const v1::PageSubject& subject) {
  if (!subject.notice().empty()) return "notice";
  if (!subject.has_issue_time()) return "missing";
  if (subject.stale()) return "stale";
  return subject.fallback_reason().empty() ? "normal" : "fallback";
}

void describe_latest(v1::PageSubject& subject, const v1::Forecast& forecast, Time now) {
  subject.set_capacity_mw(forecast.capacity_mw());
  *subject.mutable_issue_time() = forecast.issue_time();
  subject.set_fallback_reason(forecast.fallback_reason());
  subject.set_notice(forecast.notice());
  for (const v1::Step& step : forecast.steps()) {
    if (service::from_proto(step.valid_time()) <= now) continue;
    v1::Step& next = *subject.mutable_next() = step;
    next.clear_paths();
    next.clear_quantiles();
    next.clear_distribution();
    return;
  }
}

/// It takes one run, and not the best for each step, since a fleet has thousands of sites.
void describe_recent_error(v1::PageSubject& subject, const config::Config& config,
                           const store::Transaction& store, const archive::Runs& kept,
                           const v1::Forecast& latest, Time now) {
  const auto readings = readings_for(config, store, latest, now - kLongestSilence, now);
  if (readings.empty()) return;
  const Time from =
      readings.rbegin()->first - std::min(kRecentSpan, horizon_of(config, subject.id()));
  auto runs = kept.issued({.to = from, .limit = 1, .newest_first = true});
  if (runs.empty()) runs = kept.issued({.from = from, .limit = 1});
  if (runs.empty()) return;
  int count = 0;
  double absolute = 0;
  double sum = 0;
  for (const v1::Step& step : runs.front().steps()) {
    const auto reading = readings.find(service::from_proto(step.valid_time()));
    if (reading == readings.end() || reading->first <= from) continue;
    ++count;
    absolute += std::abs(step.mean() - reading->second);
    sum += step.mean() - reading->second;
  }
  if (count == 0) return;
  subject.set_recent_error(absolute / count);
  subject.set_recent_bias(sum / count);
}

}  // namespace

v1::PageSubject glance(const config::Config& config, archive::Archive& archive,
                       const std::string& id, Time now) {
  v1::PageSubject subject;
  const config::Site* site = config.find_site(id);
  subject.set_id(id);
  subject.set_kind(kind_name(site));
  if (site != nullptr) subject.set_region(site->region);
  const archive::Runs kept(archive, {id, variable_for(config, id, v1::VARIABLE_UNSPECIFIED)});
  if (const auto latest = kept.latest()) {
    describe_latest(subject, *latest, now);
    subject.set_stale(is_stale(config, *latest, now));
    describe_recent_error(subject, config, store::Transaction(archive), kept, *latest, now);
  }
  subject.set_state(state_name(subject));
  return subject;
}

std::map<Time, double> readings_for(const config::Config& config, const store::Transaction& store,
                                    const v1::Forecast& forecast, Time from, Time to) {
  const auto members = members_of(config, forecast.site());
  const auto has_meter = [&](const auto& id) { return config.site(id).measurements.has_value(); };
  if (!std::ranges::all_of(members, has_meter)) return {};
  std::map<Time, std::pair<double, std::size_t>> sums;
  for (const auto& id : members) {
    const Table table = resample(history::read_measurements(store, config.site(id), from, to),
                                 market::step_of(config, forecast));
    const auto values = table.column(service::variable_name(forecast.variable()));
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (is_missing(values[i])) continue;
      sums[table.time[i]].first += values[i];
      ++sums[table.time[i]].second;
    }
  }
  std::map<Time, double> readings;
  for (const auto& [time, sum] : sums) {
    if (sum.second == members.size()) readings[time] = sum.first;
  }
  return readings;
}

}  // namespace pampero::gateway_service
