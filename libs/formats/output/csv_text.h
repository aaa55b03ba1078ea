#pragma once

#include <string>
#include <string_view>

namespace pampero::formats {

/// A user's text as one CSV cell: quoted where it must be, and behind an apostrophe where a
/// spreadsheet would run it as a formula (it starts with =, +, -, @, a tab or a return).
[[nodiscard]] std::string csv_text(std::string_view text);

/// Takes that apostrophe off a cell that has been read back.
[[nodiscard]] std::string_view unguard_csv_text(std::string_view cell);

}  // namespace pampero::formats
