#include "tools/pampero/market_options.h"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <algorithm>

#include "core/error.h"
#include "formats/tables/file_list.h"
#include "market/read_prices.h"

namespace pampero::cli {

std::vector<Option> with_market_options(std::vector<Option> options) {
  options.insert(
      options.end(),
      {{.name = "--prices",
        .value = "FILE",
        .help = "Realised prices, to score in money: time, day_ahead, surplus, shortfall",
        .repeatable = true},
       {.name = "--issued-by",
        .value = "HH:MM",
        .help = "Score only what was known at this time on the day before, by the market's clock"},
       {.name = "--time-zone",
        .value = "ZONE",
        .help = "Of times that carry no offset, such as Europe/Madrid"}});
  return options;
}

std::optional<scores::PriceSeries> read_price_option(const Arguments& arguments,
                                                     const config::Config& config) {
  if (!arguments.has("--prices")) return std::nullopt;
  std::vector<formats::InputFile> files;
  for (const std::string& name : arguments.texts("--prices")) {
    const auto paths = formats::list_table_files(name);
    if (paths.empty()) throw InputError(name + ": there is no such file; check --prices");
    for (const auto& path : paths) files.push_back(formats::open_input(path));
  }
  formats::TableOptions options = read_table_options(arguments);
  options.time_zone = market::zone_of_prices(config.market, options.time_zone);
  formats::Findings findings;
  scores::PriceSeries prices = market::read_prices(files, options, findings);
  for (const std::string& warning : findings.warnings) spdlog::warn("{}", warning);
  return prices;
}

MarketTerms read_market_terms(const Arguments& arguments, const config::Config& config,
                              const Period& period) {
  MarketTerms terms{.prices = read_price_option(arguments, config)};
  Duration horizon{0};
  for (const config::Site& site : config.sites) horizon = std::max(horizon, site.horizon);
  const Time last = period.to + horizon;
  if (terms.prices && (terms.prices->end() <= period.from || terms.prices->start() >= last)) {
    throw InputError(fmt::format("{}: {}", fmt::join(arguments.texts("--prices"), ", "),
                                 terms.prices->describe_cover(period.from, last)));
  }
  if (const auto closure = arguments.text("--issued-by")) {
    // Here --time-zone is that of a vendor's file, which must not move a market's gate.
    const std::string& zone = config.market.time_zone;
    terms.gate.emplace(*closure,
                       formats::TimeZone::named(
                           zone == "UTC" ? arguments.text("--time-zone").value_or(zone) : zone));
  }
  return terms;
}

}  // namespace pampero::cli
