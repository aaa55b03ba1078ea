#pragma once

#include <optional>
#include <string>

#include "core/timeline.h"

/// What it costs to deliver more or less than was scheduled. Money is in the prices' own currency.
namespace pampero::scores {

/// For a MWh. Any of them may be negative.
struct Prices {
  double day_ahead = 0;  ///< What the schedule is paid.
  double surplus = 0;    ///< What is paid for energy beyond it.
  double shortfall = 0;  ///< What is charged for energy short of it.
};

/// What a schedule earns less than a perfect one:
///   (day_ahead - surplus) (made - scheduled)+  +  (shortfall - day_ahead) (scheduled - made)+
/// It is negative where the imbalance was worth more than the market paid.
[[nodiscard]] double imbalance_cost(const Prices& prices, double scheduled_mwh, double made_mwh);

/// The level of the quantile with the least expected cost:
///   (day_ahead - surplus) / (shortfall - surplus)
/// Where one side of the schedule costs nothing or gains, as under one price for both directions,
/// it is 0 or 1. Where neither side costs, `mean_position` decides: the place of the mean between
/// the least (0) and the most (1) that can come. Nothing if every schedule costs the same.
[[nodiscard]] std::optional<double> best_level(const Prices& prices, double mean_position = 0.5);

/// Each of the three may have its own periods and gaps.
struct PriceSeries {
  Timeline<double> day_ahead;
  Timeline<double> surplus;
  Timeline<double> shortfall;

  /// The means over [from, to). Nothing if a part of it lacks one of the three.
  [[nodiscard]] std::optional<Prices> over(Time from, Time to) const;

  /// Of the time in which all three have begun and none has ended. None may be empty.
  [[nodiscard]] Time start() const;
  [[nodiscard]] Time end() const;

  /// Where the prices lie beside the time [from, to) that needs them, and what may be the cause.
  [[nodiscard]] std::string describe_cover(Time from, Time to) const;
};

}  // namespace pampero::scores
