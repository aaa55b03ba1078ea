#pragma once

#include <span>
#include <string>
#include <string_view>

namespace pampero::formats {

/// What the number in a header such as "u850" or "u100" stands for.
struct Level {
  /// Hectopascals, and not metres.
  bool is_pressure = false;
  /// It could be either, and `is_pressure` is the likelier.
  bool is_doubtful = false;
};

/// `all` are the table's headers: beside "u850", "u500" is no wind at 500 m.
[[nodiscard]] Level level_of(std::string_view header, std::span<const std::string> all);

}  // namespace pampero::formats
