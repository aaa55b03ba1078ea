#include "formats/exports/market.h"

#include <fmt/core.h>

#include "core/error.h"
#include "formats/tables/encoding.h"

namespace pampero::formats {
namespace {

void check_code(std::string_view key, std::string_view code, std::string_view example) {
  if (code.size() == example.size() &&
      code.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-") == std::string_view::npos) {
    return;
  }
  throw InputError(
      fmt::format("an A69 document needs its {} as a code of {} characters, such as {}{}", key,
                  example.size(), example, code.empty() ? "" : ", not " + quote(code)));
}

}  // namespace

Production to_production(std::string_view text) {
  if (text == "solar") return Production::kSolar;
  if (text == "onshore-wind") return Production::kOnshoreWind;
  if (text == "offshore-wind") return Production::kOffshoreWind;
  throw InputError(fmt::format(
      "the production type is solar, onshore-wind or offshore-wind, not {}", quote(text)));
}

MarketProcess to_market_process(std::string_view text) {
  if (text == "day-ahead") return MarketProcess::kDayAhead;
  if (text == "intraday") return MarketProcess::kIntraday;
  if (text == "current") return MarketProcess::kCurrent;
  throw InputError(
      fmt::format("the process is day-ahead, intraday or current, not {}", quote(text)));
}

void check_parties(const MarketParties& parties) {
  check_code("sender", parties.sender, "10X1001A1001A450");
  check_code("receiver", parties.receiver, "10X1001A1001A450");
  check_code("bidding_zone", parties.bidding_zone, "10YES-REE------0");
  check_code("sender_role", parties.sender_role, "A39");
  check_code("receiver_role", parties.receiver_role, "A04");
}

}  // namespace pampero::formats
