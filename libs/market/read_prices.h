#pragma once

#include <span>

#include "config/market.h"
#include "formats/tables/byte_stream.h"
#include "formats/tables/options.h"
#include "scores/imbalance.h"

namespace pampero::market {

/// The zone in which to read times that carry no offset: the one that the user gives, or else the
/// market's. Empty where that is UTC, which is only its default: prices are never guessed to be
/// UTC.
[[nodiscard]] std::string zone_of_prices(const config::Market& market, const std::string& given);

/// Reads tables that between them hold `day_ahead`, and `surplus` and `shortfall` or one
/// `imbalance` price for both. Where they overlap, the later one holds. `options.time_zone` is the
/// market's, and serves only a table that does not state its own.
///
/// Throws InputError for a price that none of them has, and for prices that cannot be meant:
/// swapped columns, or columns in different units.
[[nodiscard]] scores::PriceSeries read_prices(std::span<const formats::InputFile> files,
                                              const formats::TableOptions& options,
                                              formats::Findings& findings);

}  // namespace pampero::market
