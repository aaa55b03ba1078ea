#pragma once

#include <memory>
#include <optional>
#include <set>
#include <stop_token>
#include <string>

#include "config/config.h"
#include "live/ports.h"
#include "sources/weather/run_plan.h"

namespace pampero::ingest_service {

/// Follows one source of weather for the sites that share it. It announces the newest run each time
/// that more of it has come, and in between records the past runs that the sites learn from.
class FeedWatch {
 public:
  FeedWatch(const config::Config& config, std::unique_ptr<sources::WeatherFeed> feed,
            const live::Ports& ports)
      : config_(&config), feed_(std::move(feed)), ports_(ports) {}

  /// Throws Unavailable for the store or the bus. A failing source is logged and counted, and left
  /// alone for a growing pause.
  void pass(const std::stop_token& stop);

 private:
  using Run = sources::RunPlan::Run;

  void follow_newest(Time now, const std::stop_token& stop);
  void fill_history(Time now, const std::stop_token& stop);
  /// Models may have been fitted, or given up, before the past runs were all there.
  void ask_for_fits(Time now);
  /// Fetches a run, unless all of it has been passed on, and reports what goes wrong.
  sources::RunOutcome fetch(const Run& run, bool is_news, sources::DownloadProgress& progress,
                            const std::stop_token& stop);
  /// Records a run if more of it has come, and publishes it too if it is news.
  void pass_on(const Run& run, bool is_news, const sources::RunOutcome& outcome);
  /// The series that tells, for each run, how many parts it lacked when it was last passed on.
  [[nodiscard]] std::string marks_of(const Run& run, bool is_news) const;
  [[nodiscard]] std::string last_mark(const Run& run, bool is_news) const;
  void report(const std::string& problem, const char* cause);

  const config::Config* config_;
  std::unique_ptr<sources::WeatherFeed> feed_;
  live::Ports ports_;
  /// Of the store, as long as `history_` agrees with it.
  std::string generation_;
  std::optional<sources::RunPlan> history_;
  sources::DownloadProgress history_progress_;
  std::set<std::string> reported_;

  /// After failures in a row, it is left alone until `next`.
  struct Backoff {
    int failures = 0;
    Time next = kDistantPast;

    void note(bool has_failed, Time now, Duration asked = {});
  };
  Backoff newest_backoff_;
  Backoff history_backoff_;
};

}  // namespace pampero::ingest_service
