#pragma once

#include <filesystem>
#include <vector>

#include "core/time.h"

namespace pampero::sources {

/// Keeps calls within Open-Meteo's free limits: 600 in a minute, 5,000 in an hour, 10,000 in a day
/// and 300,000 in a month. They are counted in a file, so that the limits hold across commands.
class CallBudget {
 public:
  explicit CallBudget(std::filesystem::path ledger) : ledger_(std::move(ledger)) {}

  /// What a request counts as: one call for each place, and more beyond 10 variables or 14 days.
  [[nodiscard]] static double cost(std::size_t places, std::size_t variables, int days);

  /// How long until `cost` more calls fit.
  [[nodiscard]] Duration wait(double cost, Time now);
  void spend(double cost, Time now);

 private:
  struct Spent {
    Time time;
    double cost = 0;
  };

  void read(Time now);

  std::filesystem::path ledger_;
  /// In the last day, in order.
  std::vector<Spent> spent_;
  bool is_on_disk_ = true;
};

}  // namespace pampero::sources
