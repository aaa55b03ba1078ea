#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "formats/tables/options.h"
#include "formats/tables/units.h"

namespace pampero::formats {

/// One variable, in the file's own unit.
struct ReadColumn {
  std::string variable;
  std::string header;
  /// For a wind speed or direction whose height the file states.
  std::optional<int> height_m;
  /// Nothing if the file does not say.
  std::optional<Unit> unit;
  /// Its place among the file's columns.
  std::size_t index = 0;
  std::vector<double> values;
  /// The names that a column of names has places in; or the currencies that prices state.
  std::vector<std::string> labels;
  /// In weather: light at the stamp itself, and water that may be summed from the run's start.
  bool is_instant = false;
  bool may_be_total = false;

  [[nodiscard]] bool is_energy() const { return unit && unit->is_energy; }

  /// The variable, with any height after it: "wind_speed@80".
  [[nodiscard]] std::string key() const {
    return height_m ? variable + "@" + std::to_string(*height_m) : variable;
  }
};

/// The rows of one series in one file as it has them: in any order, with repeats and fillers. Times
/// are UTC.
struct Readings {
  std::string file;
  /// In a long table, the cells under the headers of `where`, and those under `sum_over`, joined.
  std::vector<std::string> where;
  std::string device;
  /// Where all of a long table is read: one of this series' rows could not be.
  bool is_faulty = false;
  /// If it is set, it reads the file again for a column that tells apart the rows of one time.
  std::function<std::optional<std::string>()> find_series_header;
  std::vector<Time> time;
  std::vector<Time> issue_time;
  /// In seconds, if each row states its period.
  std::vector<double> lengths;
  std::vector<ReadColumn> columns;
  StampAt stamp = StampAt::kEnd;
  /// If the file states it.
  std::optional<Duration> interval;
  /// Whether it is a model's output, even if it has no issue times.
  bool is_weather = false;
  /// The weather model, if the file tells it.
  std::string model;
  /// Where the weather is for, if the file tells it.
  std::optional<Location> place;
};

}  // namespace pampero::formats
