#pragma once

#include <string>

namespace pampero::live {

/// The text, with any byte that is not UTF-8 replaced. An error's text may quote any bytes, and
/// protobuf refuses those in a string.
[[nodiscard]] std::string as_utf8(const std::string& text);

}  // namespace pampero::live
