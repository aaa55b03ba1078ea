#pragma once

#include <optional>

#include "archive/archive.h"

namespace pampero::archive {

/// The questions that are asked of one subject's runs. It is cheap to make one for each request.
class Runs {
 public:
  Runs(Archive& archive, Subject subject) : archive_(&archive), subject_(std::move(subject)) {}

  /// Of the forecasts that had been created by `time`, the one with the newest issue time.
  [[nodiscard]] std::optional<v1::Forecast> known_at(Time time) const;
  [[nodiscard]] std::optional<v1::Forecast> latest() const { return known_at(kDistantFuture); }

  /// The last edition of each run whose issue time is in the range.
  [[nodiscard]] std::vector<v1::Forecast> issued(const store::Range& range) const;

  /// The edition of a run that was created at `created_time`, or else the one that replaced it.
  [[nodiscard]] std::optional<v1::Forecast> edition(Time issue_time, Time created_time) const;

 private:
  Archive* archive_;
  Subject subject_;
};

[[nodiscard]] Time issue_time_of(const v1::Forecast& forecast);
[[nodiscard]] Time created_time_of(const v1::Forecast& forecast);

}  // namespace pampero::archive
