#pragma once

#include <map>
#include <optional>

#include "sources/weather/feed.h"

namespace pampero::sources {

/// The runs that a feed's sites want, to be taken newest first.
class RunPlan {
 public:
  struct Run {
    Time issue_time;
    WeatherFeed::Takers takers;
    /// Those for whom the run before must stand in, unless this one is whole.
    WeatherFeed::Takers relying;
    /// None of them expects it yet.
    bool is_early = false;
  };

  explicit RunPlan(WeatherFeed& feed) : feed_(&feed) {}

  /// The runs in force at `time`. With `newest_start`, they may be ahead of their usual delay.
  void add_in_force(Time time, std::optional<Time> newest_start);

  /// The runs that come due after `from`, until `to`.
  void add_period(Time from, Time to);

  /// For each site that has measurements, a run for each of their last days before `time`.
  /// Throws InputError for measurements that cannot be read.
  void add_history(Time time);

  /// Adds the run before, for up to a day back.
  void fall_back(const Run& run);

  [[nodiscard]] bool empty() const { return runs_.empty(); }
  [[nodiscard]] Run newest() const;
  void drop(Time issue_time) { runs_.erase(issue_time); }

  /// For the runs that are not yet in the cache.
  [[nodiscard]] DownloadProgress progress() const;

 private:
  /// For each taker, whether it relies on the run.
  using Wishes = std::map<std::size_t, bool>;

  [[nodiscard]] Run run_of(Time issue_time, const Wishes& wishes) const;

  WeatherFeed* feed_;
  std::map<Time, Wishes, std::greater<>> runs_;
  Time in_force_at_ = kDistantFuture;
};

}  // namespace pampero::sources
