#pragma once

#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "formats/tables/byte_stream.h"
#include "formats/tables/readings.h"
#include "formats/weather/grib_sampler.h"

namespace pampero::formats {

[[nodiscard]] bool is_grib(const InputFile& file);

/// Gathers the weather at one place from GRIB 1 and 2 files, which may each hold any part of any
/// run of any model. Values are those of the nearest grid point, with the wind turned to true east
/// and north, and light and water as the mean or sum since the run's previous time.
class GribReader {
 public:
  explicit GribReader(const std::optional<Location>& place)
      : place_(place), sampler_({place.value_or(Location{})}) {}

  /// Throws InputError for a damaged file, a place outside its grid, or no place.
  void read(const InputFile& file, Findings& findings);

  [[nodiscard]] bool used() const { return !first_file_.empty(); }

  /// One for each model. Throws InputError if the files held no field that is used.
  [[nodiscard]] std::vector<Readings> finish(TableKind kind);

 private:
  using Run = std::map<std::tuple<std::string, ModelField::Kind, Time, Time>, ModelField>;
  struct Model {
    std::optional<long> member;
    bool disagrees = false;
    std::map<Time, Run> runs;
  };

  void add(const GribMessage& message, const InputFile& file, Findings& findings);

  std::optional<Location> place_;
  GribSampler sampler_;
  std::string first_file_;
  std::map<std::string, Model> models_;
};

}  // namespace pampero::formats
