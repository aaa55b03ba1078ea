#include "formats/tables/currency.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>

#include <algorithm>
#include <array>
#include <utility>

#include "formats/tables/encoding.h"
#include "formats/tables/numbers.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

constexpr std::string_view kCurrencyCodes =
    "eur usd gbp chf dkk nok sek pln czk huf ron bgn brl clp mxn ars uyu aud cad nzd inr jpy cny "
    "zar";

constexpr auto kCurrencySigns = std::to_array<std::pair<std::string_view, std::string_view>>(
    {{"€", "EUR"}, {"£", "GBP"}, {"₹", "INR"}, {"R$", "BRL"}, {"US$", "USD"}, {"$", "$"}});

}  // namespace

std::string currency_in(std::string_view text) {
  for (const std::string& word : split_words(fold(text))) {
    if (is_among(word, kCurrencyCodes)) return absl::AsciiStrToUpper(word);
    if (is_among(word, "euro euros eurct")) return "EUR";
  }
  for (const auto& [sign, code] : kCurrencySigns) {
    if (text.contains(sign)) return std::string(code);
  }
  return "";
}

bool may_be_one_currency(std::string_view one, std::string_view other) {
  constexpr std::string_view kWithDollarSign = "USD BRL CLP MXN ARS UYU AUD CAD NZD";
  return one == other || (one == "$" && is_among(other, kWithDollarSign)) ||
         (other == "$" && is_among(one, kWithDollarSign));
}

void note_currency(const std::string& currency, ReadColumn& column) {
  if (!currency.empty() && std::ranges::count(column.labels, currency) == 0)
    column.labels.push_back(currency);
}

std::optional<Money> split_currency(std::string_view cell) {
  if (cell.find_first_not_of("0123456789.,-") == std::string_view::npos) return std::nullopt;
  Money money{std::string(cell), currency_in(cell)};
  if (money.currency.empty()) return std::nullopt;
  for (const auto& [sign, code] : kCurrencySigns)
    money.amount = absl::StrReplaceAll(money.amount, {{std::string(sign), ""}});
  absl::StrReplaceAll({{money.currency, ""}, {" ", ""}, {"\u00A0", ""}, {"\u202F", ""}},
                      &money.amount);
  // An accountant's "$ -" is zero.
  if (money.amount == "-") money.amount = "0";
  const auto [with_point, with_comma] = read_number(money.amount);
  if (!with_point && !with_comma) return std::nullopt;
  return money;
}

}  // namespace pampero::formats
