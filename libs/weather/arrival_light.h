#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "weather/row_means.h"

namespace pampero::weather {

/// What was wrong with one column of one run, and what was done about it.
struct ArrivalFault {
  /// The same for faults that one message can stand for.
  std::string kind;
  /// Follows the column's name.
  std::string text;
  /// The column cannot be trusted at all, and is now missing.
  bool is_dropped = false;
};

/// Judges one run's light against the sun.
class LightCheck {
 public:
  /// `times` must outlive it. A lone row lasts `interval`.
  LightCheck(Time issue_time, std::span<const Time> times, Duration interval,
             const std::optional<Location>& place);

  /// Puts `values` right as far as it can.
  [[nodiscard]] std::optional<ArrivalFault> check(std::span<double> values, Light light) const;

 private:
  /// How far light lies outside what the sun allows.
  struct Misfit {
    /// In W/m², summed over the rows.
    double light = 0;
    double excess = 0;
    double worst = 0;
    std::size_t rows = 0;

    [[nodiscard]] bool is_within(double share) const;
  };

  [[nodiscard]] std::vector<double> limits(Light light, Duration shift = {}) const;
  [[nodiscard]] static Misfit misfit(std::span<const double> values,
                                     std::span<const double> limits);
  [[nodiscard]] std::optional<ArrivalFault> check_darkness(std::span<double> values) const;
  [[nodiscard]] std::optional<ArrivalFault> convert(std::span<double> values,
                                                    std::span<const double> limits) const;
  [[nodiscard]] std::optional<Duration> find_shift(std::span<const double> values,
                                                   Light light) const;
  [[nodiscard]] ArrivalFault name_shift(std::span<double> values, Duration shift) const;
  [[nodiscard]] ArrivalFault give_up(std::span<double> values,
                                     std::span<const double> limits) const;

  Time issue_time_;
  std::span<const Time> times_;
  std::vector<Duration> lengths_;
  std::optional<Location> place_;
  std::vector<TopOfSky> top_;
};

}  // namespace pampero::weather
