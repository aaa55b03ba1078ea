#pragma once

#include <optional>
#include <vector>

#include "market/gate.h"
#include "scores/imbalance.h"
#include "tools/pampero/options.h"

/// --prices and --issued-by, as `export`, `verify` and `backtest` take them.
namespace pampero::cli {

/// `options`, followed by those two as they bear on scores.
[[nodiscard]] std::vector<Option> with_market_options(std::vector<Option> options);

/// Nothing without --prices. Logs the reader's warnings.
[[nodiscard]] std::optional<scores::PriceSeries> read_price_option(const Arguments& arguments,
                                                                   const config::Config& config);

struct MarketTerms {
  std::optional<scores::PriceSeries> prices;
  std::optional<market::Gate> gate;
};

/// For scoring the runs issued in `period`. Throws InputError for prices that none of them reaches.
[[nodiscard]] MarketTerms read_market_terms(const Arguments& arguments,
                                            const config::Config& config, const Period& period);

}  // namespace pampero::cli
