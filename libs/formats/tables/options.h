#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/location.h"
#include "core/time.h"

namespace pampero::formats {

/// What a table is wanted for. Columns that do not serve it are not kept.
enum class TableKind { kAny, kMeasurements, kWeather, kClearSky };

/// Where a row's stamp lies in the interval that its values describe. With kChange it starts one
/// that lasts until the next row.
enum class StampAt { kStart, kEnd, kInstant, kChange };
enum class DateOrder { kDayFirst, kMonthFirst };
/// What a column of energy holds: that of each row's interval, or a counter's running total.
enum class EnergyAs { kInterval, kTotal };
/// The sign that a meter gives to generation.
enum class Sign { kPositive, kNegative };

/// What a file does not say about itself. Each is a flag of `pampero convert` and a key of a
/// table's source in the configuration.
struct TableOptions {
  /// The header of each variable's column. An empty header leaves the variable out.
  std::map<std::string, std::string, std::less<>> columns;
  std::map<std::string, std::string, std::less<>> units;
  /// For stamps that carry no offset: "Europe/Madrid", "UTC" or "-03:00".
  std::string time_zone;
  std::optional<StampAt> stamp;
  std::optional<DateOrder> date_order;
  /// '.' or ','.
  std::optional<char> decimal;
  /// A name that iconv knows, for a file with no byte-order mark.
  std::string encoding;
  /// Cells that stand for no value, beyond the usual ones.
  std::vector<std::string> missing;
  /// The length of a row's interval, where the stamps do not show it.
  std::optional<Duration> interval;
  /// For weather that does not say when its run started.
  std::optional<Time> issue_time;
  /// How far past its own day each run reaches that is cut from a history of weather.
  Duration horizon{0};
  /// Where to read gridded weather.
  std::optional<Location> at;
  /// What the table will be averaged to, which decides what becomes of rows of several lengths.
  std::optional<Duration> step;
  /// Of a workbook.
  std::string sheet;
  /// Of a long table, only the rows that have these cells under these headers.
  std::map<std::string, std::string, std::less<>> where;
  /// The headers of the columns that tell apart series which are to be added up.
  std::vector<std::string> sum_over;
  std::optional<EnergyAs> energy;
  std::optional<Sign> sign;
};

/// What the reader has to tell the user.
struct Findings {
  /// How it understood the file.
  std::vector<std::string> notes;
  /// What it had to assume or leave out.
  std::vector<std::string> warnings;
};

/// These read the options' values as users write them, and throw InputError for any other.
/// "start", "end", "instant" or "change".
[[nodiscard]] StampAt to_stamp_at(std::string_view text);
/// "dmy" or "mdy".
[[nodiscard]] DateOrder to_date_order(std::string_view text);
/// "point" or "comma".
[[nodiscard]] char to_decimal_mark(std::string_view text);
/// "interval" or "total".
[[nodiscard]] EnergyAs to_energy_as(std::string_view text);
/// "positive" or "negative".
[[nodiscard]] Sign to_sign(std::string_view text);
/// Adds "HEADER=VALUE" to `where`.
void add_where(std::string_view text, TableOptions& options);

/// Throws InputError for a variable, a unit, a zone or an encoding that does not exist.
void check_options(const TableOptions& options);

/// The options that decide which values come out, as text; empty with none. Stored models hold a
/// digest of it, so an option that is not set must add nothing.
[[nodiscard]] std::string settings_of(const TableOptions& options);

}  // namespace pampero::formats
