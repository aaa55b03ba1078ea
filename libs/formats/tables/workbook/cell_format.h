#pragma once

#include <cstdint>
#include <string>
#include <string_view>

/// A workbook keeps a time as a count of days, and only the cell's format tells it from a number.
namespace pampero::formats {

enum class CellFormat : std::uint8_t { kNumber, kPercentage, kDate, kDateAndTime };

/// Of the formats that ECMA-376 numbers from 0 to 163.
[[nodiscard]] CellFormat built_in_format(int id);

/// Of a code such as "dd/mm/yyyy\ hh:mm" or "0.0 \"MWh\"".
[[nodiscard]] CellFormat format_of_code(std::string_view code);

/// The text that a number's code shows beside it: "MWh" of "0.0 \"MWh\"". Where the code also shows
/// the number in thousands, as "0.0,\"MW\"" does, it is that of the stored value: "0.001 MW".
[[nodiscard]] std::string literal_of_code(std::string_view code);

/// From the 1900 system's day 0 to that of the 1904 system.
inline constexpr int kDaysTo1904 = 1462;

/// Appends "2025-10-01 13:00:00"; or the date alone, for a whole day under kDate; or the time
/// alone, up to "47:59:59", for a count under 2. False for a count that is no date.
bool append_day_count(double days, CellFormat format, bool from_1904, std::string& text);

}  // namespace pampero::formats
