#include "formats/tables/price_names.h"

#include <absl/strings/str_join.h>

#include <algorithm>
#include <iterator>

#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

class PriceHeader {
 public:
  PriceHeader(std::string_view header, std::string_view unit_text)
      : text_(fold(header) + ' ' + fold(unit_text)), words_(split_words(text_)) {
    std::ranges::move(header_words(header), std::back_inserter(words_));
    is_bare_ = unit_text.empty() && is_among(absl::StrJoin(header_words(header), ""),
                                             "dayahead spot surplus shortfall imbalance");
  }

  [[nodiscard]] std::string variable() const {
    const bool is_price =
        is_bare_ || has_currency() || says("price prices precio preco preis prix");
    if (!is_price || says("volume status component intraday id cost costs revenue")) return "";
    if (says("surplus long excess excedente subir")) return "surplus";
    if (says("shortfall short shortage deficit bajar")) return "shortfall";
    if (says("imbalance balancing desvio desvios rebap cashout")) {
      if (has_sign("+") || says("positive")) return "surplus";
      if (has_sign("-") || says("negative")) return "shortfall";
      return "imbalance";
    }
    return says("dayahead ahead spot da diario") ? "day_ahead" : "";
  }

  /// A price per MW, for one, gets a unit of power, and so a warning.
  [[nodiscard]] std::optional<Unit> unit() const {
    const bool in_cents = says("ct eurct cts c cent cents p pence ore") || text_.contains("¢");
    if (says("kwh")) return find_unit(in_cents ? "ct/kWh" : "EUR/kWh");
    if (says("mwh")) return find_unit("EUR/MWh");
    return says("mw kw wh gwh") ? find_unit("MW") : std::nullopt;
  }

 private:
  [[nodiscard]] bool says(std::string_view list) const {
    return std::ranges::any_of(words_, [&](const auto& word) { return is_among(word, list); });
  }
  [[nodiscard]] bool has_currency() const {
    return says("eur usd gbp chf dkk nok sek pln czk huf ron brl clp mxn aud cad inr eurct") ||
           text_.contains("€") || text_.contains('$') || text_.contains("£") ||
           text_.contains("/mwh") || text_.contains("/kwh") || text_.contains("per mwh") ||
           text_.contains("per kwh");
  }
  /// As in "+ Imbalance Price" and "Generation / - Imbalance price".
  [[nodiscard]] bool has_sign(const std::string& sign) const {
    return text_.starts_with(sign) || text_.contains("/ " + sign + " imbalance");
  }

  std::string text_;
  std::vector<std::string> words_;
  bool is_bare_ = false;
};

}  // namespace

std::optional<ColumnMeaning> interpret_price_header(std::string_view header,
                                                    std::string_view unit_text) {
  const PriceHeader price(header, unit_text);
  ColumnMeaning meaning{.variable = price.variable()};
  if (meaning.variable.empty()) return std::nullopt;
  if (const auto unit = price.unit()) meaning.units.push_back(*unit);
  meaning.fit = to_key(header) == meaning.variable ? 2 : 1;
  return meaning;
}

}  // namespace pampero::formats
