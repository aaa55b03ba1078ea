#include "market/gate.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.h"
#include "formats/exports/day.h"
#include "formats/tables/encoding.h"
#include "formats/tables/stamps.h"

namespace pampero::market {

Time known_time(const config::Config& config, const v1::Forecast& forecast) {
  if (forecast.has_known_time()) return from_seconds(forecast.known_time().seconds());
  const Time issued = from_seconds(forecast.issue_time().seconds());
  const config::Site* site = config.find_site(forecast.site());
  if (site == nullptr) return issued;
  if (!site->region.empty()) return issued + config.region(site->region).images.delay;
  if (site->weather) return issued + site->weather->delay;
  return site->measurements ? issued + site->measurements->delay : issued;
}

Gate::Gate(std::string_view text, formats::TimeZone zone)
    : closure_(parse_time(text)), zone_(std::move(zone)) {
  if (closure_) return;
  const auto clock =
      text.size() <= 5 && text.contains(':') ? formats::read_clock(text) : std::nullopt;
  if (!clock || clock->offset || !clock->zone.empty()) {
    throw InputError(fmt::format(
        "issued_by (--issued-by): {} is neither a time of day on the day before, such as 12:00, "
        "nor a time with its zone, such as 2026-03-28T11:00Z",
        formats::quote(text)));
  }
  time_of_day_ = clock->since_midnight;
}

Time Gate::closure_for(std::chrono::year_month_day day) const {
  if (closure_) return *closure_;
  return zone_.instants(std::chrono::local_days{day} - std::chrono::days{1} + time_of_day_).first;
}

Time Gate::closure_for(Time start) const {
  return closure_ ? *closure_ : closure_for(formats::day_at(start, zone_));
}

std::string Gate::describe() const {
  if (closure_) return format_time(*closure_);
  return fmt::format("{:02}:{:02} ({}) on the day before", time_of_day_.count() / 3600,
                     time_of_day_.count() / 60 % 60, zone_.name());
}

Duration step_of(const config::Config& config, const v1::Forecast& forecast) {
  if (const config::Site* site = config.find_site(forecast.site())) return site->step;
  if (const config::Portfolio* group = config.find_portfolio(forecast.site())) return group->step;
  return std::max(Duration{forecast.step().seconds()}, Duration{1});
}

void GateKeeper::add(v1::Forecast forecast) {
  google::protobuf::RepeatedPtrField<v1::Step> steps;
  steps.Swap(forecast.mutable_steps());
  const auto heading = std::make_shared<const v1::Forecast>(std::move(forecast));
  const auto [place, is_new] = places_.try_emplace(
      {heading->site(), heading->variable(), heading->method()}, series_.size());
  if (is_new) series_.emplace_back();

  const auto recency = [&](const v1::Forecast& run) {
    return std::pair(run.issue_time().seconds(), known_time(*config_, run));
  };
  const auto own = recency(*heading);
  const Duration length = step_of(*config_, *heading);
  for (v1::Step& step : steps) {
    const Time valid = from_seconds(step.valid_time().seconds());
    if (own.second > gate_.closure_for(valid - length)) continue;
    Kept& kept = series_[place->second][valid];
    if (!kept.heading || recency(*kept.heading) <= own) kept = {heading, std::move(step)};
  }
}

std::vector<v1::Forecast> GateKeeper::take() {
  std::vector<v1::Forecast> runs;
  for (auto& series : series_) {
    std::map<const v1::Forecast*, std::size_t> run_of;
    for (auto& [valid, kept] : series) {
      const auto [place, is_new] = run_of.try_emplace(kept.heading.get(), runs.size());
      if (is_new) runs.push_back(*kept.heading);
      *runs[place->second].add_steps() = std::move(kept.step);
    }
  }
  series_.clear();
  places_.clear();
  return runs;
}

}  // namespace pampero::market
