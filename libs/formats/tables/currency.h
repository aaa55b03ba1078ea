#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "formats/tables/readings.h"

namespace pampero::formats {

/// The code of the currency that a text names, such as "EUR"; "$" for any dollar or peso; or empty.
[[nodiscard]] std::string currency_in(std::string_view text);

/// Whether two results of `currency_in` could be one currency.
[[nodiscard]] bool may_be_one_currency(std::string_view one, std::string_view other);

/// Adds a currency, unless it is empty or there already, to the `labels` of a column of prices.
void note_currency(const std::string& currency, ReadColumn& column);

struct Money {
  std::string amount;
  std::string currency;
};

/// Of "$50.00", "($10.00)", "50,00 €" or "EUR 50". Nothing for any other cell.
[[nodiscard]] std::optional<Money> split_currency(std::string_view cell);

}  // namespace pampero::formats
