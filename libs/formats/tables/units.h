#pragma once

#include <optional>
#include <string_view>

namespace pampero::formats {

enum class Quantity {
  kIrradiance,
  kPower,
  kSpeed,
  kAngle,
  kTemperature,
  kPressure,
  kPrice,
  kRatio,
  // Of weather alone.
  kPercentage,
  kWater,
  kSnowfall,
  kDepth,
  kOther,
};

/// Comes before the name of a weather column that is no known variable, until it is in plain form.
inline constexpr std::string_view kOtherColumn = "other:";

/// A value in the plain unit is `value * scale + offset`.
struct Unit {
  std::string_view name;
  Quantity quantity = Quantity::kRatio;
  double scale = 1;
  double offset = 0;
  /// An energy, which must then be divided by the interval's length in hours.
  bool is_energy = false;
};

/// Reads a unit however it is punctuated: "W/m²", "w m-2" and "[Wm^-2]" are the same.
[[nodiscard]] std::optional<Unit> find_unit(std::string_view text);

/// Nothing unless it measures `quantity`. This one also knows "mm" and its like, which tell nothing
/// of a column by themselves.
[[nodiscard]] std::optional<Unit> find_unit(std::string_view text, Quantity quantity);

/// W/m², MW, m/s, degrees, °C, hPa or a fraction; and for weather %, mm of water or m.
[[nodiscard]] Unit plain_unit(Quantity quantity);

/// More than any sky, plant or weather gives, in the plain unit.
[[nodiscard]] double most_possible(Quantity quantity);

/// What a plain column measures. Nothing for a name that is not one.
[[nodiscard]] std::optional<Quantity> quantity_of(std::string_view variable);

}  // namespace pampero::formats
