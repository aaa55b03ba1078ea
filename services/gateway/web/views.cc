#include "services/gateway/web/views.h"

#include <algorithm>
#include <map>

#include "core/resample.h"
#include "history/history.h"
#include "service/codec.h"
#include "service/forecasts.h"
#include "services/gateway/archive.h"
#include "services/gateway/subjects.h"

namespace pampero::gateway_service {
namespace {

using std::chrono::hours;

/// Measurements are drawn over what was forecast this long before, or more.
constexpr Duration kLeadOfEarlier = hours{1};

Archive archive_of(const config::Config& config, store::Transaction& store, const std::string& id) {
  return {store, id, variable_for(config, id, v1::VARIABLE_UNSPECIFIED)};
}

std::string kind_name(const config::Site* site) {
  if (site == nullptr) return "portfolio";
  if (site->kind == config::SiteKind::kStation) return "station";
  return site->kind == config::SiteKind::kPv ? "pv" : "wind";
}

void describe_latest(v1::PageSubject& subject, const v1::Forecast& forecast, Time now) {
  subject.set_capacity_mw(forecast.capacity_mw());
  *subject.mutable_issue_time() = forecast.issue_time();
  subject.set_fallback_reason(forecast.fallback_reason());
  for (const v1::Step& step : forecast.steps()) {
    if (service::from_proto(step.valid_time()) <= now) continue;
    *subject.mutable_next() = step;
    subject.mutable_next()->clear_paths();
    subject.mutable_next()->clear_quantiles();
    return;
  }
}

void add_earlier_steps(v1::PageFan& view, const Archive& archive, Time from, Duration horizon) {
  const v1::Forecast& latest = view.latest();
  const Time until = service::from_proto(latest.steps(0).valid_time());
  std::map<Time, const v1::Step*> newest;
  const auto runs = archive.issued({.from = from - horizon, .to = until - kLeadOfEarlier});
  for (const v1::Forecast& run : runs) {
    if (!std::ranges::equal(run.quantile_levels(), latest.quantile_levels())) continue;
    const Time earliest = std::max(from, service::from_proto(run.issue_time()) + kLeadOfEarlier);
    for (const v1::Step& step : run.steps()) {
      const Time time = service::from_proto(step.valid_time());
      if (earliest <= time && time < until) newest[time] = &step;
    }
  }
  for (const auto& [time, step] : newest) (*view.add_earlier() = *step).clear_paths();
}

/// A portfolio has a reading only where all of its members have one.
void add_readings(v1::PageFan& view, const config::Config& config, const store::Transaction& store,
                  Time from, Time to) {
  const v1::Forecast& latest = view.latest();
  const config::Portfolio* portfolio = config.find_portfolio(latest.site());
  const auto members = portfolio != nullptr ? portfolio->sites : std::vector{latest.site()};
  std::map<Time, std::pair<double, std::size_t>> sums;
  for (const auto& id : members) {
    if (!config.site(id).measurements) return;
    const Table table = resample(history::read_measurements(store, config.site(id), from, to),
                                 service::from_proto(latest.step()));
    const auto values = table.column(service::variable_name(latest.variable()));
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (is_missing(values[i])) continue;
      sums[table.time[i]].first += values[i];
      ++sums[table.time[i]].second;
    }
  }
  for (const auto& [time, sum] : sums) {
    if (sum.second != members.size()) continue;
    v1::PageReading& reading = *view.add_measured();
    *reading.mutable_time() = service::to_proto(time);
    reading.set_value(sum.first);
  }
}

}  // namespace

v1::PageOverview overview(const config::Config& config, store::Store& store, const Scope& scope,
                          Time now) {
  store::Transaction reader(store);
  auto ids = subjects_in(config, scope);
  std::ranges::stable_partition(ids,
                                [&](const auto& id) { return config.find_site(id) == nullptr; });
  v1::PageOverview view;
  for (const auto& id : ids) {
    v1::PageSubject& subject = *view.add_subjects();
    const config::Site* site = config.find_site(id);
    subject.set_id(id);
    subject.set_kind(kind_name(site));
    if (site != nullptr) subject.set_region(site->region);
    if (const auto latest = archive_of(config, reader, id).latest()) {
      describe_latest(subject, *latest, now);
      subject.set_stale(is_stale(config, *latest, now));
    }
  }
  return view;
}

v1::PageFan fan(const config::Config& config, store::Store& store, const Scope& scope,
                const std::string& id, Time now) {
  check_subject(config, scope, id);
  store::Transaction reader(store);
  const Archive archive = archive_of(config, reader, id);
  v1::PageFan view;
  auto latest = archive.latest();
  if (!latest || latest->steps().empty()) return view;
  for (v1::Step& step : *latest->mutable_steps()) step.clear_paths();

  const Time issued = service::from_proto(latest->issue_time());
  const Duration horizon = service::from_proto(latest->steps().rbegin()->valid_time()) - issued;
  const Time from = issued - std::clamp<Duration>(horizon / 2, hours{4}, hours{24});
  *view.mutable_latest() = *std::move(latest);
  add_earlier_steps(view, archive, from, std::min<Duration>(horizon, hours{24}));
  add_readings(view, config, reader, from, now);
  return view;
}

}  // namespace pampero::gateway_service
