#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "formats/weather/grid_point.h"
#include "formats/weather/model_field.h"

namespace pampero::formats {

/// The weather model that made a message, such as "gfs" or "icon-eu"; or else its centre.
[[nodiscard]] std::string grib_model(const GribMessage& message);

/// Takes the values of some places out of GRIB messages. Each message is decoded once, and each
/// grid searched once, however many the places.
class GribSampler {
 public:
  explicit GribSampler(std::vector<Location> places) : places_(std::move(places)) {}

  /// Nothing for a variable or level that is not used, or for an ensemble's spread or odds.
  /// Throws InputError for a damaged message, or a place outside its grid.
  [[nodiscard]] std::optional<ModelField> sample(const GribMessage& message);

  [[nodiscard]] const GridPoints& points(const GribMessage& message);

 private:
  std::vector<Location> places_;
  /// By the checksum of the grid's definition.
  std::map<std::string, GridPoints> points_;
  std::vector<double> scratch_;
};

}  // namespace pampero::formats
