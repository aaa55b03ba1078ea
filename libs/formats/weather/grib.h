#pragma once

#include <map>
#include <optional>
#include <string>

#include "formats/tables/byte_stream.h"
#include "formats/tables/readings.h"
#include "formats/weather/grid_point.h"

namespace pampero::formats {

[[nodiscard]] bool is_grib(const InputFile& file);

/// Gathers the weather at one place from GRIB 1 and 2 files, which may each hold any part of any
/// run: wind at every height above the ground, turned to true east and north; temperature at 2 m;
/// pressure at the surface; and global radiation, as the mean since the run's previous time.
/// Values are those of the nearest grid point.
class GribReader {
 public:
  explicit GribReader(const std::optional<Location>& place) : place_(place) {}

  /// Throws InputError for a damaged file, a place outside its grid, or no place.
  void read(const InputFile& file, Findings& findings);

  [[nodiscard]] bool used() const { return !first_file_.empty(); }

  /// Throws InputError if the files held none of those fields.
  [[nodiscard]] Readings finish(TableKind kind);

 private:
  /// What is known of one time of one run.
  struct Step {
    /// In GRIB's units, by the names of ReadColumn::key.
    std::map<std::string, double> values;
    /// From east to the x axis that the winds are given along.
    double rotation_rad = 0;
    /// J/m² since `energy_from`.
    std::optional<double> energy;
    Time energy_from;
  };
  using Run = std::map<Time, Step>;

  void add(const GribMessage& message, Findings& findings);
  static void turn_winds(Step& step);
  static void spread_energy(Run& run);

  std::optional<Location> place_;
  std::string first_file_;
  /// By the checksum of the grid's definition.
  std::map<std::string, GridPoint> points_;
  std::optional<long> member_;
  std::map<Time, Run> runs_;
};

}  // namespace pampero::formats
