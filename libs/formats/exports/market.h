#pragma once

#include <string>
#include <string_view>

namespace pampero::formats {

enum class Production { kSolar, kOnshoreWind, kOffshoreWind };
enum class MarketProcess { kDayAhead, kIntraday, kCurrent };

/// Who sends a market document to whom. Parties and zones go by their Energy Identification Codes.
struct MarketParties {
  std::string sender;
  /// A39 is a data provider, and A04 a system operator.
  std::string sender_role = "A39";
  std::string receiver;
  std::string receiver_role = "A04";
  std::string bidding_zone;
};

/// These read what users write, and throw InputError for anything else.
/// "solar", "onshore-wind" or "offshore-wind".
[[nodiscard]] Production to_production(std::string_view text);
/// "day-ahead", "intraday" or "current".
[[nodiscard]] MarketProcess to_market_process(std::string_view text);

/// Throws InputError for a code that is absent, or is not 16 capitals, digits and hyphens.
void check_parties(const MarketParties& parties);

}  // namespace pampero::formats
