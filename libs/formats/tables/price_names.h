#pragma once

#include <optional>
#include <string_view>

#include "formats/tables/column_names.h"

namespace pampero::formats {

/// The meaning of a header that names a market's price: `day_ahead`, `surplus`, `shortfall`, or
/// `imbalance` for one price in both directions. Nothing for any other header. Prices have rules of
/// their own, since a sign or a currency's symbol, which other headers lose, decides what they are.
[[nodiscard]] std::optional<ColumnMeaning> interpret_price_header(std::string_view header,
                                                                  std::string_view unit_text);

}  // namespace pampero::formats
