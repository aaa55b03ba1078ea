#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "core/location.h"
#include "core/table.h"

namespace pampero::formats {

/// One variable at one time of a run, at each of some places.
struct ModelField {
  enum class Kind : std::uint8_t {
    kInstant,
    kMean,  ///< Over (from, to].
    kSum,   ///< Likewise: J/m² of light, or mm of water.
    kRow,   ///< Already what the run's row holds.
  };

  /// As ReadColumn::key has it; or "direct", which is on the level, or "dew_point".
  std::string column;
  Kind kind = Kind::kInstant;
  Time from;
  Time to;
  /// In the plain unit.
  std::vector<double> values;
  /// Of a u that lies along a projected grid: from east to that axis, at each place.
  std::vector<double> rotation_rad;
};

/// Turns the winds that lie along a grid to true east and north. One that lacks its other component
/// becomes missing.
void turn_winds(std::vector<ModelField>& fields);

/// The rows of one run, made of its fields in any order. Light and water that are summed or
/// averaged from the run's start, or anew every few hours, become each row's own.
class FieldRun {
 public:
  /// Of two fields for the same thing, the later holds.
  FieldRun(Time issue_time, std::vector<ModelField> fields);

  /// The rows up to `until` at the place that is `index` in the fields, without empty columns.
  [[nodiscard]] Table at(std::size_t index, const Location& place,
                         Time until = kDistantFuture) const;

 private:
  /// For each time, the values at all places, or none.
  using Rows = std::vector<std::vector<double>>;

  [[nodiscard]] std::size_t row_of(Time time) const;
  [[nodiscard]] Rows spread(const std::vector<ModelField>& gathered) const;

  Time issue_time_;
  std::vector<Time> times_;
  std::map<std::string, Rows> columns_;
  std::set<std::string> instant_light_;
};

}  // namespace pampero::formats
