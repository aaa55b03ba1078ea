#pragma once

#include <map>
#include <optional>
#include <string>

#include "core/time.h"
#include "pampero/v1/forecast.pb.h"
#include "pampero/v1/models.pb.h"

namespace pampero::cli {

/// Gathers, for a report, the plants that had a notice or were forecast below their potential.
class PlantNotices {
 public:
  /// `step` is the length of its steps.
  void add(const v1::Forecast& forecast, Duration step);

  /// Keeps only the sum of the steps before `time`, which no forecast to come may cover.
  void close_steps(Time time);

  /// Those that were held back most come first. Nothing if all were sound.
  [[nodiscard]] std::optional<v1::ReportTable> table() const;

 private:
  /// Of the newest run that covers a step.
  struct Energy {
    Time issue_time = kDistantPast;
    double mean = 0;
    double potential = 0;
  };
  struct Plant {
    std::map<Time, Energy> steps;
    std::optional<Energy> closed;
    int runs_with_notice = 0;
    Time last_notice_time = kDistantPast;
    std::string last_notice;
  };

  std::map<std::pair<std::string, std::string>, Plant> plants_;  ///< By site and method.
};

}  // namespace pampero::cli
