#pragma once

#include <span>
#include <string>
#include <vector>

#include "formats/tables/options.h"
#include "formats/tables/time_zone.h"

namespace pampero::formats {

/// Settles the stamps in the hour that comes twice when daylight saving ends, which only the order
/// of a file's rows can do.
class RepeatedHours {
 public:
  /// Notes a row whose stamp could be either of two instants.
  void add(std::size_t row, std::size_t line, const TimeZone::Instants& instants);

  /// `times` holds the first instant for each such row. Rows after the point where the clock steps
  /// back, or the second of two equal stamps, get the second. Warns where the file does not show
  /// which is meant. Rows of different runs (`issue_times`, which may be empty) are judged apart.
  void settle(std::span<Time> times, std::span<const Time> issue_times, const std::string& file,
              Findings& findings) const;

 private:
  struct Row {
    std::size_t row;
    std::size_t line;
    Time first;
    Time second;
  };

  /// `rows` are in the order of time. Returns whether their order showed the step back.
  static bool settle_one_night(std::span<const Row> rows, std::span<Time> times);
  /// Markets end both of the two hours with the stamp that clocks jump from: 01:00, 02:00, 02:00.
  /// Returns whether these rows do.
  static bool settle_hour_ending(std::span<const Row> rows, bool backwards, std::span<Time> times);

  std::vector<Row> rows_;
};

}  // namespace pampero::formats
