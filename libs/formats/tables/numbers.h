#pragma once

#include <optional>
#include <string_view>
#include <utility>

namespace pampero::formats {

/// What a cell reads as under each decimal mark. "1.5" has one reading, "15" the same one twice,
/// and "1.500" two that differ.
struct NumberReadings {
  std::optional<double> with_point;
  std::optional<double> with_comma;
};

/// Takes signs, exponents, and thousands marked by a point, a comma, a space or an apostrophe.
[[nodiscard]] NumberReadings read_number(std::string_view cell);

/// "850" and "kW", of "850 kW". For a cell that is no number with a word after it, the cell and an
/// empty text.
[[nodiscard]] std::pair<std::string_view, std::string_view> split_unit(std::string_view cell);

/// The degrees of "NE", "SSW" or, in Spanish and Portuguese, "SSO" and "L". kMissing for "calm".
[[nodiscard]] std::optional<double> read_compass_point(std::string_view cell);

/// Whether a cell is a usual way to say that there is no value: "", "NaN", "n/a", "#N/A", "--".
[[nodiscard]] bool means_no_value(std::string_view cell);

/// Whether a number is -9999 or one of its kin, which loggers write for no value.
[[nodiscard]] bool looks_like_filler(double value);

}  // namespace pampero::formats
