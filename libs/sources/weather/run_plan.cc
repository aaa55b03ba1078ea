#include "sources/weather/run_plan.h"

#include <algorithm>

#include "sources/site_tables.h"

namespace pampero::sources {
namespace {

constexpr Duration kOneDay = std::chrono::days{1};

/// The first and last stamps. Measurements that are `live` may be of any time.
std::pair<Time, Time> measured_span(const config::Site& site) {
  if (site.measurements->path.empty()) return {kDistantPast, kDistantFuture};
  const Table table =
      read_table_source(site, site.measurements, formats::TableKind::kMeasurements).table;
  if (table.empty()) return {kDistantFuture, kDistantPast};
  return {table.time.front(), table.time.back()};
}

}  // namespace

void RunPlan::add_in_force(Time time, std::optional<Time> newest_start) {
  in_force_at_ = time;
  for (std::size_t i = 0; i < feed_->sites().size(); ++i) {
    const FeedSite& site = feed_->sites()[i];
    const Time newest = floor_to(std::min(newest_start.value_or(kDistantPast), time), site.every());
    runs_[std::max(site.due_at(time), newest)][i] = true;
  }
}

void RunPlan::add_period(Time from, Time to) {
  for (std::size_t i = 0; i < feed_->sites().size(); ++i) {
    const FeedSite& site = feed_->sites()[i];
    for (Time issue = site.due_at(to); issue > site.due_at(from); issue -= site.every()) {
      runs_[issue].try_emplace(i, false);
    }
  }
}

void RunPlan::add_history(Time time) {
  for (std::size_t i = 0; i < feed_->sites().size(); ++i) {
    const FeedSite& site = feed_->sites()[i];
    if (!site.site->measurements || site.source->history == Duration{0}) continue;
    const auto [first, last] = measured_span(*site.site);
    const Time end = std::min(last - Duration{1}, site.due_at(time));
    const Time begin = std::max(floor_to(first, kOneDay), end - site.source->history);
    for (Time issue = floor_to(end, kOneDay); issue >= begin; issue -= kOneDay) {
      runs_[issue].try_emplace(i, false);
    }
  }
}

void RunPlan::fall_back(const Run& run) {
  for (const std::size_t taker : run.relying) {
    const FeedSite& site = feed_->sites()[taker];
    const Time before = run.issue_time - site.every();
    if (before >= site.due_at(in_force_at_) - kOneDay) runs_[before][taker] = true;
  }
}

RunPlan::Run RunPlan::run_of(Time issue_time, const Wishes& wishes) const {
  Run run{.issue_time = issue_time, .is_early = true};
  for (const auto& [taker, relies] : wishes) {
    run.takers.push_back(taker);
    if (relies) run.relying.push_back(taker);
    if (!relies || issue_time <= feed_->sites()[taker].due_at(in_force_at_)) run.is_early = false;
  }
  return run;
}

RunPlan::Run RunPlan::newest() const { return run_of(runs_.begin()->first, runs_.begin()->second); }

DownloadProgress RunPlan::progress() const {
  std::size_t runs = 0;
  std::size_t parts = 0;
  for (const auto& [issue_time, wishes] : runs_) {
    const Run run = run_of(issue_time, wishes);
    if (run.relying.empty() && feed_->cache().is_marked_absent(issue_time)) continue;
    const std::size_t lacking = feed_->parts_lacking(issue_time, run.takers);
    runs += lacking > 0 ? 1 : 0;
    parts += lacking;
  }
  const bool calls = feed_->source().provider == config::FetchedWeather::Provider::kOpenMeteo;
  return {feed_->source().name, runs, parts, calls ? "call(s)" : "files"};
}

}  // namespace pampero::sources
