#pragma once

#include <map>
#include <optional>
#include <string>

#include "scores/imbalance.h"
#include "services/verification/comparison.h"

namespace pampero::verification_service {

/// What it would have cost to schedule the means of forecasts of power. Each step is settled on its
/// own, at the mean prices over it.
class Costs {
 public:
  /// `config` must outlive it.
  Costs(const config::Config& config, scores::PriceSeries prices)
      : config_(&config), prices_(std::move(prices)) {}

  /// A scored pair of power, whose step ends at `valid_time`. `decided` is when the schedule was
  /// fixed: the issue time, or a gate closure. Returns its cost, or nothing without a price.
  std::optional<Comparison::Loss> add(const CardKey& key, const scores::Pair& pair, Duration lead,
                                      Duration step, Time decided, Time valid_time);

  /// Sets imbalance_cost_per_mwh where any energy was made. A total adds up money and energy.
  void fill(v1::Scorecard& card) const;

  /// Each method against the reference that its forecasts carry.
  [[nodiscard]] std::vector<Verdict> against_references() const {
    return references_.verdicts(scores::LossScore::kMean);
  }

  /// What to tell the user of the pairs that had no price. Empty if all had one.
  [[nodiscard]] std::string describe_gaps() const;

 private:
  const config::Config* config_;
  scores::PriceSeries prices_;
  std::map<CardKey, std::map<Duration, Comparison::Loss>> by_lead_;
  Duels references_;
  std::int64_t pairs_ = 0;
  std::int64_t unpriced_ = 0;
  Time first_ = kDistantFuture;
  Time last_ = kDistantPast;
};

}  // namespace pampero::verification_service
