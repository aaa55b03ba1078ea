#include "services/ingest/watch/feed_watch.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <ranges>

#include "core/random.h"
#include "history/history.h"
#include "live/generation.h"
#include "live/metric_names.h"
#include "pampero/v1/models.pb.h"
#include "service/codec.h"
#include "service/topics.h"
#include "services/ingest/watch/announcement.h"

namespace pampero::ingest_service {

namespace {

using RunState = sources::RunOutcome::State;

bool has_failed(const sources::RunOutcome& outcome) {
  return outcome.state == RunState::kFailed || outcome.state == RunState::kRefused;
}

}  // namespace

void FeedWatch::Backoff::note(bool has_failed, Time now, Duration asked) {
  constexpr Duration kLongestPause = std::chrono::minutes{30};
  failures = has_failed ? failures + 1 : 0;
  const Duration own = std::min(Duration{1 << std::min(failures, 12)}, kLongestPause);
  next = has_failed ? now + std::max(own, asked) : kDistantPast;
}

void FeedWatch::pass(const std::stop_token& stop) {
  const Time now = ports_.clock.now();
  if (const auto generation = live::store_generation(ports_.store, now);
      generation != generation_) {
    generation_ = generation;
    history_.reset();
  }
  if (now >= newest_backoff_.next) follow_newest(now, stop);
  if (now >= history_backoff_.next) fill_history(now, stop);
}

void FeedWatch::follow_newest(Time now, const std::stop_token& stop) {
  // A provider is asked no more often than this, however often files are looked at.
  constexpr Duration kAskEvery{60};
  sources::RunPlan plan(*feed_);
  plan.add_in_force(now, ports_.clock.is_replay()
                             ? std::nullopt
                             : std::optional(feed_->provider().newest_start(now, stop)));
  int failures = 0;
  Duration asked{0};
  sources::DownloadProgress unseen;
  std::vector<std::pair<Run, sources::RunOutcome>> fetched;
  // After two failures the source is down, and not just one of its runs.
  while (!plan.empty() && failures < 2 && asked == Duration{0} && !stop.stop_requested()) {
    const Run run = plan.newest();
    plan.drop(run.issue_time);
    const auto& outcome = fetched.emplace_back(run, fetch(run, true, unseen, stop)).second;
    if (outcome.state != RunState::kWhole) plan.fall_back(run);
    if (has_failed(outcome)) ++failures;
    asked = outcome.pause;
  }
  for (const auto& [run, outcome] : fetched | std::views::reverse) pass_on(run, true, outcome);
  history_backoff_.next = std::max(history_backoff_.next, now + asked);
  newest_backoff_.note(failures > 0, now, asked);
  newest_backoff_.next = std::max(newest_backoff_.next, now + kAskEvery);
}

void FeedWatch::fill_history(Time now, const std::stop_token& stop) {
  constexpr int kMostTries = 10;
  if (!history_) {
    feed_->cache().drop_before(now - config_->serve.keep_history);
    history_.emplace(*feed_);
    try {
      history_->add_history(now);
    } catch (const InputError& error) {
      report(error.what(), "input");
      history_.reset();
      return history_backoff_.note(true, now);
    }
    history_progress_ = history_->progress();
  }
  const auto until = std::chrono::steady_clock::now() + std::chrono::minutes{1};
  while (!history_->empty() && std::chrono::steady_clock::now() < until && !stop.stop_requested()) {
    const Run run = history_->newest();
    const sources::RunOutcome outcome = fetch(run, false, history_progress_, stop);
    pass_on(run, false, outcome);
    history_backoff_.note(has_failed(outcome), now, outcome.pause);
    if (!has_failed(outcome) || history_backoff_.failures >= kMostTries)
      history_->drop(run.issue_time);
    if (history_->empty()) ask_for_fits(now);
    if (has_failed(outcome)) return;
  }
}

void FeedWatch::ask_for_fits(Time now) {
  Announcement announcement(ports_, generation_);
  for (const sources::FeedSite& taker : feed_->sites()) {
    if (!taker.site->measurements) continue;
    v1::FitRequest request;
    request.set_site(taker.site->id);
    *request.mutable_until() = service::to_proto(now);
    announcement.publish(topics::kFits, taker.site->id, request.SerializeAsString());
  }
  announcement.send();
}

std::string FeedWatch::marks_of(const Run& run, bool is_news) const {
  std::string takers;
  for (const std::size_t taker : run.takers) {
    const sources::FeedSite& site = feed_->sites()[taker];
    takers += fmt::format("{} {} {} {}\n", site.site->id, site.site->location->latitude,
                          site.site->location->longitude, site.reach().count());
  }
  return store::key({"ingest", "announced", "fetched", feed_->source().name,
                     fmt::format("{:016x}", stable_hash(takers)), is_news ? "news" : "history"});
}

std::string FeedWatch::last_mark(const Run& run, bool is_news) const {
  const auto marks =
      store::Transaction(ports_.store)
          .range(marks_of(run, is_news), {.from = run.issue_time, .to = run.issue_time});
  return marks.empty() ? "" : marks.front().value;
}

sources::RunOutcome FeedWatch::fetch(const Run& run, bool is_news,
                                     sources::DownloadProgress& progress,
                                     const std::stop_token& stop) {
  if (last_mark(run, is_news) == "0") return {};
  sources::RunOutcome outcome = feed_->download(run.issue_time, run.takers, progress, stop);
  const bool is_expected = outcome.state == RunState::kWhole || stop.stop_requested() ||
                           (outcome.state == RunState::kAbsent && run.is_early);
  if (!is_expected) {
    report(outcome.problem, outcome.state == RunState::kRefused ? "input" : "unavailable");
  }
  return outcome;
}

void FeedWatch::pass_on(const Run& run, bool is_news, const sources::RunOutcome& outcome) {
  constexpr std::size_t kSitesAtOnce = 500;
  const std::string mark = std::to_string(outcome.lacking);
  if (!outcome.has_values || mark == last_mark(run, is_news)) return;
  const Time now = ports_.clock.now();
  Announcement announcement(ports_, generation_);
  std::size_t sites = 0;
  const auto announce = [&](const sources::FeedSite& site, const v1::WeatherRun& message) {
    history::record_weather(announcement.history(), *site.site, message, now);
    if (is_news) announcement.publish(topics::kWeather, site.site->id, message.SerializeAsString());
    if (++sites % kSitesAtOnce == 0) announcement.send();
  };
  feed_->deliver(run.issue_time, run.takers, now, announce);
  const std::string series = marks_of(run, is_news);
  announcement.marks().append(series, run.issue_time, mark);
  if (is_news) announcement.marks().drop_before(series, run.issue_time - std::chrono::days{3});
  announcement.send();
}

void FeedWatch::report(const std::string& problem, const char* cause) {
  constexpr std::size_t kMostRemembered = 1000;
  ports_.metrics.add(live::metric::kFailures, {{"service", "ingest"}, {"cause", cause}});
  if (reported_.size() > kMostRemembered) reported_.clear();
  if (reported_.insert(problem).second) spdlog::warn("{}", problem);
}

}  // namespace pampero::ingest_service
