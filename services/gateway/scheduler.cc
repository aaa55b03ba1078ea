#include "services/gateway/scheduler.h"

#include <fmt/core.h>

#include "archive/runs.h"
#include "core/error.h"
#include "market/gate.h"
#include "market/read_prices.h"
#include "service/codec.h"
#include "services/gateway/refusal.h"
#include "services/gateway/subjects.h"

namespace pampero::gateway_service {
namespace {

constexpr int kMostPriceTables = 8;

/// The version of a run that stood at the closure. One that was due by then but made later, as
/// after an outage or in a fast replay, serves only for want of another.
v1::Forecast* standing_version(const config::Config& config, std::vector<v1::Forecast>& versions,
                               Time closure) {
  v1::Forecast* standing = nullptr;
  for (v1::Forecast& version : versions) {
    if (market::known_time(config, version) > closure) continue;
    if (standing == nullptr || service::from_proto(version.created_time()) <= closure) {
      standing = &version;
    }
  }
  return standing;
}

}  // namespace

Scheduler::Scheduler(const config::Config& config, archive::Archive& archive,
                     const v1::GetScheduleRequest& request, Time now)
    : config_(config), archive_(archive) {
  options_.time_zone = request.time_zone().empty() ? config.market.time_zone : request.time_zone();
  const auto zone = formats::TimeZone::named(options_.time_zone);
  if (request.has_resolution()) options_.resolution = service::from_proto(request.resolution());
  if (request.has_quantile()) options_.quantile = request.quantile();
  if (!request.day().empty()) options_.day = formats::find_day(request.day(), now, zone);
  if (!request.issued_by().empty()) {
    const market::Gate gate(request.issued_by(), zone);
    if (!gate.instant() && !options_.day) {
      throw InputError("issued_by: a time of day is on the day before `day`, so give that too");
    }
    closure_ = options_.day ? gate.closure_for(*options_.day) : *gate.instant();
  }
  if (!request.price_tables().empty()) read_price_tables(request);
}

void Scheduler::read_price_tables(const v1::GetScheduleRequest& request) {
  if (request.price_tables_size() > kMostPriceTables) {
    throw InputError(fmt::format("give at most {} price tables", kMostPriceTables));
  }
  std::vector<formats::InputFile> files;
  for (const std::string& bytes : request.price_tables()) {
    files.push_back({.path = fmt::format("price table {}", files.size() + 1),
                     .bytes = std::make_shared<const std::string>(bytes)});
  }
  formats::TableOptions table{.time_zone =
                                  market::zone_of_prices(config_.market, request.time_zone())};
  if (!request.date_order().empty())
    table.date_order = formats::to_date_order(request.date_order());
  formats::Findings findings;
  prices_ = market::read_prices(files, table, findings);
  options_.prices = &*prices_;
  warnings_ = std::move(findings.warnings);
}

/// For a day, every run that may reach into it; otherwise the newest.
std::vector<v1::Forecast> Scheduler::known_runs(const std::string& id) {
  store::Range range{.to = closure_, .limit = 1, .newest_first = true};
  if (options_.day) {
    const auto [from, to] =
        formats::span_of_day(*options_.day, formats::TimeZone::named(options_.time_zone));
    range = {.from = from - horizon_of(config_, id) - std::chrono::days{1},
             .to = std::min(closure_, to)};
  }
  std::vector<v1::Forecast> runs;
  for (bool looks_further = true; looks_further;) {
    auto found = archive_.runs({id, v1::VARIABLE_POWER}, range);
    if (found.empty()) break;
    range.to = archive::issue_time_of(found.back().front()) - Duration{1};
    for (auto& versions : found) {
      if (auto* run = standing_version(config_, versions, closure_))
        runs.push_back(std::move(*run));
    }
    looks_further = runs.empty() && !options_.day;
  }
  return runs;
}

formats::Schedule Scheduler::schedule(const std::string& id) {
  const auto runs = known_runs(id);
  if (runs.empty()) {
    throw Refusal(Refusal::Reason::kNotFound,
                  fmt::format("\"{}\" has no power forecast for that time", id));
  }
  formats::Schedule schedule = formats::make_schedule(runs, options_);
  for (const std::string& warning : schedule.warnings) {
    warnings_.push_back(fmt::format("\"{}\": {}", id, warning));
  }
  return schedule;
}

}  // namespace pampero::gateway_service
