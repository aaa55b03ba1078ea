#pragma once

#include <atomic>
#include <string>
#include <vector>

#include "config/config.h"
#include "live/ports.h"
#include "services/ingest/watch/table_watch.h"

namespace pampero::ingest_service {

/// Follows all the sites: their tables, the passing of their steps, and the age of their inputs.
/// When the store has been emptied, it reads every table again.
class SiteWatch {
 public:
  SiteWatch(const config::Config& config, const live::Ports& ports);

  /// Announces what is due, and looks at the files once in `serve.poll_interval`. It may be called
  /// again after throwing Unavailable.
  void pass();

  /// All that was due by then is in the history. It may be asked from any thread.
  [[nodiscard]] Time recorded_until() const { return recorded_until_; }

 private:
  void start_over(Time now);
  void announce(bool look, const std::string& generation, Time now);
  void measure_ages(Time now);

  const config::Config* config_;
  live::Ports ports_;
  Time started_;
  std::atomic<Time> recorded_until_ = kDistantPast;
  std::chrono::steady_clock::time_point next_look_;
  /// Of the store, as long as `tables_` agrees with it.
  std::string generation_;
  std::vector<std::unique_ptr<Watch>> tables_;
};

}  // namespace pampero::ingest_service
