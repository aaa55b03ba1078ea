#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

namespace pampero::live {

/// SHA-256, as 64 hexadecimal digits.
[[nodiscard]] std::string sha256(std::string_view bytes);

/// 32 hexadecimal digits that differ whenever any of the parts does.
[[nodiscard]] std::string digest(std::initializer_list<std::string_view> parts);

/// 16 hexadecimal digits that no other call will give.
[[nodiscard]] std::string random_name();

}  // namespace pampero::live
