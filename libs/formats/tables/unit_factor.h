#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "formats/tables/units.h"

namespace pampero::formats {

/// What stands around the unit in a header, and changes its meaning.
struct UnitFactor {
  enum class Kind {
    /// "(0.1 kW)", "(x1000 kWh)", "万kWh"; or nothing, with a `value` of 1.
    kClear,
    /// "(100 kW)", which may be the plant's size.
    kMayBeRating,
    /// "kW x10" and "kW/10", which do not say whether that was done or is to be done.
    kUnclear,
    /// "kWh/kWp".
    kPerSize,
  };

  Kind kind = Kind::kClear;
  double value = 1;
  /// "kWh/h" is a power.
  bool is_per_hour = false;

  [[nodiscard]] bool is_unreadable() const {
    return kind == Kind::kUnclear || kind == Kind::kPerSize;
  }
  /// `unit` with a clear factor in its scale. Its name stays.
  [[nodiscard]] Unit applied_to(Unit unit) const;
};

/// Of the last unit of `quantity` in `header`.
[[nodiscard]] UnitFactor find_unit_factor(std::string_view header, Quantity quantity);

/// As `find_unit`, for a text that is known to be a unit, so that "250 kWh" is a multiple.
[[nodiscard]] std::optional<Unit> find_scaled_unit(std::string_view text, Quantity quantity);

/// Its name, after any factor.
[[nodiscard]] std::string describe_unit(const Unit& unit);

}  // namespace pampero::formats
