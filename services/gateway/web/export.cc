#include "services/gateway/web/export.h"

#include <fmt/core.h>

#include "config/section.h"
#include "core/error.h"
#include "formats/exports/a69.h"
#include "services/gateway/archive.h"
#include "services/gateway/refusal.h"
#include "services/gateway/subjects.h"

namespace pampero::gateway_service {
namespace {

/// For a day, every run that may reach into it in any zone; otherwise the newest.
formats::Schedule archived_schedule(store::Transaction& store, const std::string& id,
                                    Duration horizon, const formats::ScheduleOptions& options) {
  using std::chrono::days;
  store::Range range{.to = options.issued_by, .limit = 1, .newest_first = true};
  if (options.day) {
    const Time midnight = std::chrono::sys_days{*options.day};
    range = {.from = midnight - days{1} - horizon,
             .to = std::min(options.issued_by, midnight + days{2})};
  }
  const auto runs = Archive(store, id, v1::VARIABLE_POWER).issued(range);
  if (runs.empty()) {
    throw Refusal(Refusal::Reason::kNotFound,
                  fmt::format("\"{}\" has no power forecast for that time", id));
  }
  return formats::make_schedule(runs, options);
}

}  // namespace

Export export_schedule(const config::Config& config, store::Store& store, const Scope& scope,
                       const std::multimap<std::string, std::string>& parameters, Time now) {
  config::Node node{.kind = config::Node::Kind::kMap, .place = "the query"};
  for (const auto& [key, text] : parameters) {
    node.children.push_back({.place = node.place, .key = key, .text = text});
  }
  config::Section query(node, {});
  const std::string id = query.need("site", query.text("site"));
  check_subject(config, scope, id);
  const bool is_csv = query.choice("format", {"csv", "entsoe"}).value_or("csv") == "csv";
  formats::ScheduleOptions options{
      .resolution = query.duration("resolution").value_or(std::chrono::hours{1}),
      .time_zone = query.text("time_zone").value_or(config.market.time_zone),
      .issued_by = query.time("issued_by").value_or(kDistantFuture)};
  if (const auto day = query.text("day")) options.day = formats::to_day(*day);
  const formats::A69Options document{
      .parties = config.market.parties,
      .process = formats::to_market_process(query.text("process").value_or("day-ahead")),
      .revision = query.integer("revision").value_or(1),
      .created = now};
  query.finish();

  const config::Portfolio* portfolio = config.find_portfolio(id);
  const auto members = portfolio != nullptr ? portfolio->sites : std::vector{id};
  Duration horizon{0};
  for (const auto& member : members) horizon = std::max(horizon, config.site(member).horizon);
  store::Transaction reader(store);
  if (is_csv) {
    const std::array schedules{archived_schedule(reader, id, horizon, options)};
    return {formats::to_schedule_csv(schedules, options.time_zone), "text/csv; charset=utf-8",
            "csv"};
  }
  // The document has one series for solar and one for wind, so it is made from the members.
  std::vector<formats::PlantSchedule> plants;
  for (const auto& member : members) {
    auto schedule = archived_schedule(reader, member, horizon, options);
    plants.push_back({config.market.production_of(config.site(member)), std::move(schedule)});
  }
  return {formats::to_a69(plants, document), "application/xml; charset=utf-8", "xml"};
}

}  // namespace pampero::gateway_service
