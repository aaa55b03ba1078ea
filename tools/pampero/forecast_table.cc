#include "tools/pampero/forecast_table.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <set>

#include "service/codec.h"
#include "service/forecasts.h"
#include "tools/pampero/terminal.h"

namespace pampero::cli {
namespace {

constexpr std::size_t kMostReasonsShown = 5;

/// The step whose interval holds the time `lead` after the issue.
const v1::Step* step_at_lead(const v1::Forecast& forecast, Duration lead) {
  const std::int64_t time = forecast.issue_time().seconds() + lead.count();
  for (const v1::Step& step : forecast.steps()) {
    const std::int64_t ahead = step.valid_time().seconds() - time;
    if (ahead >= 0) return ahead < forecast.step().seconds() ? &step : nullptr;
  }
  return nullptr;
}

std::string step_cell(const v1::Forecast& forecast, const v1::Step* step) {
  if (step == nullptr) return "";
  const double capacity = forecast.capacity_mw();
  const int decimals =
      capacity > 0 ? std::max(0, 2 - static_cast<int>(std::floor(std::log10(capacity)))) : 0;
  std::string cell = fmt::format("{:.{}f}", step->mean(), decimals);
  if (!step->has_lower()) return cell;
  return fmt::format("{} ({:.{}f}-{:.{}f})", cell, step->lower(), decimals, step->upper(),
                     decimals);
}

std::vector<Duration> leads_to_show(const std::vector<const v1::Forecast*>& shown) {
  using std::chrono::hours;
  std::set<Duration> leads;
  Duration shortest = hours{24};
  for (const v1::Forecast* forecast : shown) {
    shortest = std::min(shortest, service::from_proto(forecast->step()));
    for (const Duration lead : {hours{1}, hours{4}, hours{24}}) {
      if (step_at_lead(*forecast, lead) != nullptr) leads.insert(lead);
    }
  }
  leads.insert(shortest);
  return {leads.begin(), leads.end()};
}

}  // namespace

void print_forecasts(std::span<const v1::Forecast> forecasts) {
  std::set<std::string> with_power;
  for (const auto& forecast : forecasts) {
    if (forecast.variable() == v1::VARIABLE_POWER) with_power.insert(forecast.site());
  }
  std::vector<const v1::Forecast*> shown;
  for (const auto& forecast : forecasts) {
    const bool has_power = with_power.contains(forecast.site());
    if (forecast.variable() == (has_power ? v1::VARIABLE_POWER : v1::VARIABLE_GHI)) {
      shown.push_back(&forecast);
    }
  }
  const std::size_t sites = shown.size();
  shown.resize(std::min(sites, kMostSitesShown));
  const auto leads = leads_to_show(shown);

  v1::ReportTable table;
  table.set_title("The mean, and where the method gives one, its 95% interval");
  for (const char* column : {"site", "unit", "issued"}) table.add_columns(column);
  for (const Duration lead : leads) {
    table.add_columns(lead % std::chrono::hours{1} == Duration{0}
                          ? fmt::format("+{} h", to_hours(lead))
                          : fmt::format("+{} min", to_minutes(lead)));
  }
  table.add_columns("");
  for (const v1::Forecast* forecast : shown) {
    v1::ReportRow& row = *table.add_rows();
    row.add_cells(forecast->site());
    row.add_cells(forecast->variable() == v1::VARIABLE_POWER ? "MW" : "W/m²");
    row.add_cells(format_time(service::from_proto(forecast->issue_time())));
    for (const Duration lead : leads)
      row.add_cells(step_cell(*forecast, step_at_lead(*forecast, lead)));
    row.add_cells(forecast->fallback_reason().empty() ? "" : "fallback");
  }
  print_table(table);
  if (sites > shown.size()) fmt::print("... and {} more sites.\n", sites - shown.size());
}

void FallbackCount::add(const v1::Forecast& forecast) {
  ++forecasts_;
  if (forecast.fallback_reason().empty()) return;
  ++fallbacks_;
  Reason& reason = reasons_[forecast.fallback_reason()];
  if (reason.count++ == 0) reason.first_id = forecast.id();
}

void FallbackCount::warn() const {
  if (fallbacks_ == 0) return;
  spdlog::warn("{} of {} forecasts are fallbacks; the fallback column of forecasts.csv says why",
               fallbacks_, forecasts_);
  std::vector<std::pair<std::string, Reason>> reasons(reasons_.begin(), reasons_.end());
  std::ranges::stable_sort(reasons, std::greater{},
                           [](const auto& one) { return one.second.count; });
  reasons.resize(std::min(reasons.size(), kMostReasonsShown));
  for (const auto& [text, reason] : reasons) {
    spdlog::warn("{} × {} (the first: {})", reason.count, text, reason.first_id);
  }
}

}  // namespace pampero::cli
