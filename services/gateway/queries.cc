#include "services/gateway/queries.h"

#include <fmt/core.h>

#include "archive/runs.h"
#include "core/error.h"
#include "core/missing.h"
#include "service/codec.h"
#include "service/forecasts.h"
#include "services/gateway/paging.h"
#include "services/gateway/refusal.h"
#include "services/gateway/scheduler.h"
#include "services/gateway/subjects.h"

namespace pampero::gateway_service {
namespace {

/// gRPC's clients refuse an answer of over 4 MiB unless they are told otherwise.
constexpr std::size_t kFullPageBytes = 3'000'000;

v1::Site describe(const config::Site& site) {
  v1::Site described;
  described.set_id(site.id);
  described.set_kind(site.kind == config::SiteKind::kStation ? v1::SITE_KIND_STATION
                     : site.kind == config::SiteKind::kPv    ? v1::SITE_KIND_PV
                                                             : v1::SITE_KIND_WIND);
  if (site.location) {
    described.set_latitude(site.location->latitude);
    described.set_longitude(site.location->longitude);
  }
  described.set_capacity_mw(site.capacity_mw);
  described.set_region(site.region);
  *described.mutable_step() = service::to_proto(site.step);
  *described.mutable_horizon() = service::to_proto(site.horizon);
  return described;
}

v1::Site describe(const config::Config& config, const std::string& id) {
  if (const auto* site = config.find_site(id)) return describe(*site);
  const config::Portfolio& portfolio = *config.find_portfolio(id);
  v1::Site described;
  described.set_id(id);
  described.set_kind(v1::SITE_KIND_PORTFOLIO);
  for (const auto& member : portfolio.sites) {
    const config::Site& site = config.site(member);
    described.add_members(member);
    described.set_capacity_mw(described.capacity_mw() + site.capacity_mw);
  }
  *described.mutable_step() = service::to_proto(portfolio.step);
  *described.mutable_horizon() = service::to_proto(horizon_of(config, id));
  return described;
}

std::map<Time, v1::LeadPoint> to_points(std::vector<v1::Forecast> runs) {
  std::map<Time, v1::LeadPoint> points;
  for (auto& run : runs) {
    for (auto& step : *run.mutable_steps()) {
      auto& point = points[service::from_proto(step.valid_time())];
      *point.mutable_step() = std::move(step);
      *point.mutable_issue_time() = run.issue_time();
      point.set_method(run.method());
      *point.mutable_quantile_levels() = run.quantile_levels();
      point.set_fallback_reason(run.fallback_reason());
    }
  }
  return points;
}

}  // namespace

v1::ListSitesResponse Queries::answer(const v1::ListSitesRequest& request) const {
  const auto ids = subjects_in(*config_, *scope_);
  const Page page = find_page(std::ssize(ids), request.page_size(), request.page_token());
  v1::ListSitesResponse response;
  for (auto i = page.begin; i < page.end; ++i) *response.add_sites() = describe(*config_, ids[i]);
  response.set_next_page_token(page.next_token());
  return response;
}

v1::Forecast Queries::known_at(const std::string& site, v1::Variable asked, Time time) const {
  const v1::Variable variable = variable_for(*config_, site, asked);
  if (auto forecast = archive::Runs(*archive_, {site, variable}).known_at(time)) {
    return *std::move(forecast);
  }
  throw Refusal(
      Refusal::Reason::kNotFound,
      fmt::format("\"{}\" has no forecast of {} {}", site, service::variable_name(variable),
                  time == kDistantFuture
                      ? "yet"
                      : fmt::format("from before {}; they are kept for {}", format_time(time),
                                    format_duration(config_->serve.keep_forecasts))));
}

v1::GetLatestForecastResponse Queries::answer(const v1::GetLatestForecastRequest& request) const {
  check_subject(*config_, *scope_, request.site());
  v1::GetLatestForecastResponse response;
  *response.mutable_forecast() = known_at(request.site(), request.variable(), kDistantFuture);
  response.set_stale(is_stale(*config_, response.forecast(), now_));
  return response;
}

v1::GetForecastAtResponse Queries::answer(const v1::GetForecastAtRequest& request) const {
  check_subject(*config_, *scope_, request.site());
  if (!request.has_known_time()) throw InputError("known_time: it is needed");
  const Time time = service::from_proto(request.known_time());
  v1::GetForecastAtResponse response;
  *response.mutable_forecast() = known_at(request.site(), request.variable(), time);
  response.set_stale(is_stale(*config_, response.forecast(), time));
  return response;
}

v1::GetLeadSeriesResponse Queries::answer(const v1::GetLeadSeriesRequest& request) const {
  check_subject(*config_, *scope_, request.site());
  const v1::Site site = describe(*config_, request.site());
  const Duration step = service::from_proto(site.step());
  const Duration horizon = service::from_proto(site.horizon());
  const Duration lead = service::from_proto(request.lead());
  const Time start = service::from_proto(request.start_time());
  const Time end = service::from_proto(request.end_time());
  if (!request.has_start_time() || !request.has_end_time() || end <= start) {
    throw InputError("start_time and end_time: both are needed, in that order");
  }
  if (!request.has_lead() || lead < Duration{0} || lead > horizon) {
    throw InputError(
        fmt::format("lead: give one from 0 to the site's horizon, {}", format_duration(horizon)));
  }
  const Page page = find_page((end - start + step - Duration{1}) / step, request.page_size(),
                              request.page_token());
  const Time from = start + page.begin * step;
  const Time to = std::min(end, start + page.end * step);

  auto runs = archive_->at_lead({site.id(), variable_for(*config_, site.id(), request.variable())},
                                {.from = from, .to = to, .lead = lead, .reach = horizon + step});
  v1::GetLeadSeriesResponse response;
  for (auto& [time, point] : to_points(std::move(runs))) {
    *response.add_points() = std::move(point);
  }
  response.set_next_page_token(page.next_token());
  return response;
}

v1::GetScheduleResponse Queries::answer(const v1::GetScheduleRequest& request) const {
  check_subject(*config_, *scope_, request.site());
  Scheduler scheduler(*config_, *archive_, request, now_);
  const formats::Schedule schedule = scheduler.schedule(request.site());
  v1::GetScheduleResponse response;
  for (std::size_t i = 0; i < schedule.power_mw.size(); ++i) {
    v1::SchedulePeriod& period = *response.add_periods();
    *period.mutable_start_time() = service::to_proto(schedule.start_of(i));
    *period.mutable_end_time() = service::to_proto(schedule.start_of(i + 1));
    if (!is_missing(schedule.power_mw[i])) period.set_power_mw(schedule.power_mw[i]);
    if (i < schedule.levels.size() && !is_missing(schedule.levels[i])) {
      period.set_level(schedule.levels[i]);
    }
  }
  for (const std::string& warning : scheduler.warnings()) response.add_warnings(warning);
  return response;
}

v1::ListLatestForecastsResponse Queries::answer(
    const v1::ListLatestForecastsRequest& request) const {
  for (const auto& id : request.sites()) check_subject(*config_, *scope_, id);
  const auto ids = request.sites().empty()
                       ? subjects_in(*config_, *scope_)
                       : std::vector(request.sites().begin(), request.sites().end());
  Page page = find_page(std::ssize(ids), request.page_size(), request.page_token());
  v1::ListLatestForecastsResponse response;
  std::size_t bytes = 0;
  for (auto i = page.begin; i < page.end; ++i) {
    const auto& id = ids[i];
    auto forecast =
        archive::Runs(*archive_, {id, variable_for(*config_, id, request.variable())}).latest();
    if (!forecast) {
      response.add_missing_sites(id);
      continue;
    }
    if (is_stale(*config_, *forecast, now_)) response.add_stale_sites(id);
    bytes += forecast->ByteSizeLong();
    *response.add_forecasts() = *std::move(forecast);
    if (bytes > kFullPageBytes) page.end = i + 1;
  }
  response.set_next_page_token(page.next_token());
  return response;
}

}  // namespace pampero::gateway_service
