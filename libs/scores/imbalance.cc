#include "scores/imbalance.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace pampero::scores {
namespace {

std::optional<double> mean_price(const Timeline<double>& series, Time from, Time to) {
  Duration covered{0};
  double mean = 0;
  for (const auto& [length, price] : series.pieces(from, to)) {
    covered += length;
    mean += price * (to_hours(length) / to_hours(to - from));
  }
  if (covered != to - from) return std::nullopt;
  return mean;
}

}  // namespace

double imbalance_cost(const Prices& prices, double scheduled_mwh, double made_mwh) {
  const double settled_at = made_mwh > scheduled_mwh ? prices.surplus : prices.shortfall;
  return (prices.day_ahead - settled_at) * (made_mwh - scheduled_mwh);
}

std::optional<double> best_level(const Prices& prices, double mean_position) {
  // Means of equal prices over different periods differ in their last digits.
  const auto beyond_rounding = [&](double gap) {
    return std::abs(gap) > 1e-9 * (1 + std::abs(prices.day_ahead)) ? gap : 0;
  };
  const double too_low = beyond_rounding(prices.day_ahead - prices.surplus);
  const double too_high = beyond_rounding(prices.shortfall - prices.day_ahead);
  if (too_low == 0 && too_high == 0) return std::nullopt;
  if (too_low > 0 && too_high > 0) return too_low / (too_low + too_high);
  if (too_low < 0 && too_high < 0) {
    return too_low * mean_position <= too_high * (1 - mean_position) ? 0 : 1;
  }
  return too_low < too_high ? 0 : 1;
}

std::optional<Prices> PriceSeries::over(Time from, Time to) const {
  const auto market = mean_price(day_ahead, from, to);
  const auto paid = mean_price(surplus, from, to);
  const auto charged = mean_price(shortfall, from, to);
  if (!market || !paid || !charged) return std::nullopt;
  return Prices{*market, *paid, *charged};
}

Time PriceSeries::start() const {
  return std::max({day_ahead.start(), surplus.start(), shortfall.start()});
}

Time PriceSeries::end() const {
  return std::min({day_ahead.end(), surplus.end(), shortfall.end()});
}

std::string PriceSeries::describe_cover(Time from, Time to) const {
  std::string text =
      fmt::format("the prices run from {} to {}", format_time(start()), format_time(end()));
  if (start() <= from && to <= end()) return text + ", with gaps";
  text += fmt::format(", and are needed from {} to {}", format_time(from), format_time(to));
  if (end() <= from || to <= start()) return text + "; they are for other days";
  const Duration shift = start() - from;
  if (shift != end() - to) return text;
  return text + fmt::format(
                    ". They lie {} {}: check their time zone, and whether their stamps mark the "
                    "start or the end of a period",
                    format_duration(std::chrono::abs(shift)),
                    shift > Duration{0} ? "later" : "earlier");
}

}  // namespace pampero::scores
