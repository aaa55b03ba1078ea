#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/location.h"
#include "core/time.h"

namespace pampero::formats {

/// Where a row's stamp lies in the interval that its values describe.
enum class StampAt { kStart, kEnd, kInstant };
enum class DateOrder { kDayFirst, kMonthFirst };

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
  /// Where to read gridded weather.
  std::optional<Location> at;
};

}  // namespace pampero::formats
