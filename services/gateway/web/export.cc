#include "services/gateway/web/export.h"

#include <array>

#include "config/section.h"
#include "core/error.h"
#include "formats/exports/a69.h"
#include "market/document_parts.h"
#include "service/codec.h"
#include "services/gateway/scheduler.h"
#include "services/gateway/subjects.h"

namespace pampero::gateway_service {
namespace {

v1::GetScheduleRequest read_schedule_query(config::Section& query) {
  v1::GetScheduleRequest request;
  request.set_site(query.need("site", query.text("site")));
  if (const auto resolution = query.duration("resolution")) {
    *request.mutable_resolution() = service::to_proto(*resolution);
  }
  request.set_time_zone(query.text("time_zone").value_or(""));
  request.set_day(query.text("day").value_or(""));
  request.set_issued_by(query.text("issued_by").value_or(""));
  if (const auto level = query.number("quantile")) request.set_quantile(*level);
  request.set_date_order(query.text("date_order").value_or(""));
  return request;
}

}  // namespace

Export export_schedule(const config::Config& config, archive::Archive& archive, const Scope& scope,
                       const std::multimap<std::string, std::string>& parameters,
                       std::span<const std::string> price_tables, Time now) {
  config::Node node{.kind = config::Node::Kind::kMap, .place = "the query"};
  for (const auto& [key, text] : parameters) {
    node.children.push_back({.place = node.place, .key = key, .text = text});
  }
  config::Section query(node, {});
  v1::GetScheduleRequest request = read_schedule_query(query);
  const std::string& id = request.site();
  check_subject(config, scope, id);
  const bool is_csv = query.choice("format", {"csv", "entsoe"}).value_or("csv") == "csv";
  const formats::A69Options document{
      .parties = config.market.parties,
      .process = formats::to_market_process(query.text("process").value_or("day-ahead")),
      .revision = query.integer("revision").value_or(1),
      .created = now};
  query.finish();
  if (!is_csv && config.market.parties.sender.empty()) {
    throw InputError(
        "an A69 document needs the market's codes; set sender, receiver and bidding_zone under "
        "market in the gateway's configuration");
  }
  for (const std::string& table : price_tables) request.add_price_tables(table);

  Scheduler scheduler(config, archive, request, now);
  if (is_csv) {
    const std::array schedules{scheduler.schedule(id)};
    return {formats::to_schedule_csv(schedules, scheduler.options().time_zone),
            "text/csv; charset=utf-8", "csv", scheduler.warnings()};
  }
  // The document has one series for each production type.
  market::SitesByProduction sites;
  for (const auto& member : members_of(config, id)) {
    sites[config.market.production_of(config.site(member))].insert(member);
  }
  const auto is_allowed = [&](const std::string& whole) { return scope.allows(whole); };
  std::vector<formats::PlantSchedule> plants;
  for (const auto& [production, part] :
       market::document_parts(config, sites, scheduler.options().is_bid(), is_allowed)) {
    plants.push_back({production, scheduler.schedule(part)});
  }
  return {formats::to_a69(plants, document), "application/xml; charset=utf-8", "xml",
          scheduler.warnings()};
}

}  // namespace pampero::gateway_service
