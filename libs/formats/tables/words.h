#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace pampero::formats {

/// In lower case, with no accents, and with superscripts as plain digits: "Radiação (W/m²)" gives
/// "radiacao (w/m2)".
[[nodiscard]] std::string fold(std::string_view text);

/// The runs of letters and of digits in a folded text.
[[nodiscard]] std::vector<std::string> split_words(std::string_view folded);

/// The folded words of a header, with those in camel case parted: "AirTemp_2m" gives "air",
/// "temp", "2" and "m".
[[nodiscard]] std::vector<std::string> header_words(std::string_view header);

/// A header as a key: folded, with "_" for spaces and hyphens. "Issue Time" gives "issue_time".
[[nodiscard]] std::string to_key(std::string_view header);

/// Whether `word` is one of the words of `list`, which are parted by single spaces.
[[nodiscard]] bool is_among(std::string_view word, std::string_view list);

}  // namespace pampero::formats
