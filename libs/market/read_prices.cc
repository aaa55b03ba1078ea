#include "market/read_prices.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "core/error.h"
#include "formats/tables/currency.h"
#include "formats/tables/delimited.h"
#include "formats/tables/encoding.h"
#include "formats/tables/numbers.h"
#include "formats/tables/plain_form.h"
#include "formats/tables/time_zone.h"

namespace pampero::market {
namespace {

using formats::Findings;
using formats::InputFile;
using formats::TableOptions;

/// For each currency that is stated, the first column that states it.
using Currencies = std::map<std::string, std::string>;

/// The reader's advice names options that no price table takes. This gives a cure in the file.
std::string with_cure_for_prices(const std::string& message) {
  constexpr std::string_view kOneSeries =
      "keep the rows of one area and one auction, so that each period comes once";
  static constexpr auto kCures = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{"(--sum-over", kOneSeries},
       {"(--where", kOneSeries},
       {"(--interval", "give a row for each period, or the columns `start` and `end`"},
       {"(--unit", "give the unit in the header, as in `day_ahead (EUR/MWh)`"},
       {"(--sheet", "save that sheet as a file of its own"},
       {"(--stamp", "name the column of times `start` or `end`"},
       {"(--column", "keep one column each for time, day_ahead, surplus and shortfall, so named"}});
  for (const auto& [flag, cure] : kCures) {
    const std::size_t at = message.find(flag);
    if (at == std::string::npos) continue;
    const std::size_t advice = message.rfind("; ", std::min(at, message.find("(--")));
    const std::size_t headers = std::min(message.find(". The headers are", at), message.size());
    return fmt::format("{}; {}{}", message.substr(0, advice), cure, message.substr(headers));
  }
  return message;
}

double mean_size(const formats::ReadColumn& column) {
  double sum = 0;
  double count = 0;
  for (const double value : column.values) {
    if (is_missing(value) || formats::looks_like_filler(value)) continue;
    sum += std::abs(value);
    ++count;
  }
  return count > 0 ? sum / count : 0;
}

/// A unit in one header may be meant for the others too, or not. The values show a factor of a
/// thousand, but not the ten between cents per kWh and prices per MWh.
void check_stated_units(const formats::Readings& readings) {
  constexpr double kEvidentRatio = 50;
  std::set<double> scales;
  for (const formats::ReadColumn& column : readings.columns) {
    if (column.unit && column.unit->quantity == formats::Quantity::kPrice)
      scales.insert(column.unit->scale);
  }
  // Where the headers differ, each speaks only for itself.
  if (scales.size() > 1) return;
  for (const formats::ReadColumn& stated : readings.columns) {
    if (!stated.unit || stated.unit->quantity != formats::Quantity::kPrice ||
        stated.unit->scale == 1) {
      continue;
    }
    for (const formats::ReadColumn& bare : readings.columns) {
      if (bare.unit || formats::quantity_of(bare.variable) != formats::Quantity::kPrice) continue;
      if (stated.unit->scale > kEvidentRatio && mean_size(bare) > kEvidentRatio * mean_size(stated))
        continue;
      throw InputError(
          fmt::format("{}: {} is per kWh, but {} states no unit, and could be in the same or per "
                      "MWh; give each "
                      "price its unit in the header, as in `{} (ct/kWh)`",
                      readings.file, formats::quote(stated.header), formats::quote(bare.header),
                      bare.variable));
    }
  }
}

void check_currencies(const formats::Readings& readings, Currencies& seen) {
  for (const formats::ReadColumn& column : readings.columns) {
    for (const std::string& currency : column.labels) {
      for (const auto& [other, place] : seen) {
        if (formats::may_be_one_currency(currency, other)) continue;
        throw InputError(
            fmt::format("{}: {} is in {}, but {} is in {}; convert all the prices to one currency",
                        readings.file, formats::quote(column.header), currency, place, other));
      }
      seen.try_emplace(currency,
                       fmt::format("{} of {}", formats::quote(column.header), readings.file));
    }
  }
}

Table read_price_rows(const InputFile& file, const TableOptions& options, Currencies& currencies,
                      Findings& findings) {
  auto readings = formats::read_delimited(file, formats::TableKind::kAny, options, findings);
  if (!readings.front().issue_time.empty()) {
    throw InputError(fmt::format(
        "{}: a price table has no issue times; keep one row for each period", file.path.string()));
  }
  check_stated_units(readings.front());
  check_currencies(readings.front(), currencies);
  return formats::to_plain_form(std::move(readings), formats::TableKind::kAny, findings).table;
}

/// Stamps from 00:00 to 23:00 are likely to be starts. Taken as ends, every price is a period
/// early.
void warn_of_start_stamps(const InputFile& file, const Table& table, TableOptions options,
                          const formats::TimeZone& zone, Findings& findings) {
  const auto is_midnight = [&](Time time) { return hour_of_day(time + zone.offset(time)) == 0; };
  if (table.interval >= std::chrono::days{1} || !is_midnight(table.time.front()) ||
      !is_midnight(table.time.back() + table.interval)) {
    return;
  }
  // A table that says where its periods lie reads the same either way.
  options.stamp = formats::StampAt::kStart;
  Findings repeated;
  Currencies currencies;
  if (read_price_rows(file, options, currencies, repeated).time == table.time) return;
  findings.warnings.push_back(fmt::format(
      "{}: its stamps begin at midnight and stop one period before it, as starts do, but each is "
      "read as the end of its period; if they are starts, name that column `start`",
      file.path.string()));
}

Table read_price_table(const InputFile& file, TableOptions options, Currencies& currencies,
                       Findings& findings) {
  const std::string market_zone = std::exchange(options.time_zone, "");
  options.columns["power"] = "";  // Volumes often stand beside prices.
  options.stamp.reset();          // These options are for the forecasts beside them.
  options.sheet.clear();
  Findings own;
  Table table;
  try {
    table = read_price_rows(file, options, currencies, own);
  } catch (const InputError&) {
    // Any fault but the want of a zone is met again.
    if (market_zone.empty()) throw;
    options.time_zone = market_zone;
    own = {};
    table = read_price_rows(file, options, currencies, own);
  }
  std::ranges::transform(own.warnings, std::back_inserter(findings.warnings), with_cure_for_prices);
  if (!table.has("day_ahead") && !table.has("surplus") && !table.has("shortfall") &&
      !table.has("imbalance")) {
    throw InputError(
        fmt::format("{}: it holds no price; the columns are time, day_ahead, surplus and shortfall",
                    file.path.string()));
  }
  if (table.interval == Duration{0}) {
    throw InputError(fmt::format(
        "{}: one row does not show how long its prices hold; give a row for each period",
        file.path.string()));
  }
  warn_of_start_stamps(file, table, options,
                       formats::TimeZone::named(market_zone.empty() ? "UTC" : market_zone),
                       findings);
  return table;
}

void add_prices(Timeline<double>& series, const Table& table, std::string_view column) {
  const auto values = table.column(column);
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (is_missing(values[row])) continue;
    series.set(table.time[row] - table.interval, table.time[row], values[row]);
  }
}

double largest_price(const Timeline<double>& series) {
  double largest = 0;
  for (const auto& piece : series.pieces(series.start(), series.end())) {
    largest = std::max(largest, std::abs(piece.value));
  }
  return largest;
}

void check_price_units(const scores::PriceSeries& prices, const std::string& place,
                       Findings& findings) {
  // No market's prices stay under 2 a MWh, in any currency, nor so far from its imbalance prices.
  constexpr double kLeastPerMwh = 2;
  constexpr double kWidestRatio = 200;
  constexpr auto kCure = "give the unit in the header, as in `day_ahead (EUR/kWh)`";
  const std::map<std::string_view, double> sizes{{"day_ahead", largest_price(prices.day_ahead)},
                                                 {"surplus", largest_price(prices.surplus)},
                                                 {"shortfall", largest_price(prices.shortfall)}};
  double largest = 0;
  for (const auto& [name, size] : sizes) largest = std::max(largest, size);
  if (largest > 0 && largest < kLeastPerMwh) {
    findings.warnings.push_back(
        fmt::format("{}: no price is above {:g}, yet they are read as per MWh; if they are per "
                    "kWh, {}",
                    place, largest, kCure));
    return;
  }
  for (const auto& [name, size] : sizes) {
    if (size == 0 || size >= kLeastPerMwh || size * kWidestRatio > largest) continue;
    const std::string problem = fmt::format(
        "{}: {} stays within {:g} while other prices reach {:g}, as if it were per kWh and they "
        "per MWh; if so, {}",
        place, name, size, largest, kCure);
    // A surplus may really be paid next to nothing.
    if (name != "surplus") throw InputError(problem);
    findings.warnings.push_back(problem);
  }
}

void check_price_order(const scores::PriceSeries& prices, const std::string& place) {
  const auto paid = prices.surplus.pieces(prices.start(), prices.end());
  const auto charged = prices.shortfall.pieces(prices.start(), prices.end());
  if (paid.size() != charged.size()) return;
  std::size_t above = 0;
  for (std::size_t i = 0; i < paid.size(); ++i) {
    if (paid[i].value < charged[i].value) return;
    if (paid[i].value > charged[i].value) ++above;
  }
  if (2 * above <= paid.size()) return;
  throw InputError(fmt::format(
      "{}: a surplus is paid more than a shortfall is charged in {} of {} periods, and never less; "
      "are the two columns swapped, or is the charge written as a negative price?",
      place, above, paid.size()));
}

}  // namespace

std::string zone_of_prices(const config::Market& market, const std::string& given) {
  return given.empty() && market.time_zone != "UTC" ? market.time_zone : given;
}

scores::PriceSeries read_prices(std::span<const InputFile> files, const TableOptions& options,
                                Findings& findings) {
  scores::PriceSeries prices;
  std::vector<std::string> names;
  Currencies currencies;
  for (const InputFile& file : files) {
    names.push_back(file.path.string());
    Table table;
    try {
      table = read_price_table(file, options, currencies, findings);
    } catch (const InputError& error) {
      throw InputError(with_cure_for_prices(error.what()));
    }
    add_prices(prices.day_ahead, table, "day_ahead");
    add_prices(prices.surplus, table, "imbalance");
    add_prices(prices.shortfall, table, "imbalance");
    add_prices(prices.surplus, table, "surplus");
    add_prices(prices.shortfall, table, "shortfall");
  }
  const std::string place = fmt::format("{}", fmt::join(names, ", "));
  std::vector<std::string_view> lacking;
  if (prices.day_ahead.empty()) lacking.emplace_back("day_ahead");
  if (prices.surplus.empty()) lacking.emplace_back("surplus");
  if (prices.shortfall.empty()) lacking.emplace_back("shortfall");
  if (!lacking.empty()) {
    throw InputError(fmt::format(
        "{}: there is no {} price. It takes day_ahead, and either surplus and shortfall or one "
        "imbalance price for both; they may come in several tables",
        place, fmt::join(lacking, " or ")));
  }
  if (prices.start() >= prices.end()) {
    throw InputError(fmt::format(
        "{}: the day-ahead prices and the imbalance prices are for different days", place));
  }
  check_price_units(prices, place, findings);
  check_price_order(prices, place);
  return prices;
}

}  // namespace pampero::market
