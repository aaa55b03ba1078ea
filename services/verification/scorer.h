#pragma once

#include <functional>
#include <map>
#include <span>
#include <unordered_map>
#include <vector>

#include "pampero/v1/inputs.pb.h"
#include "pampero/v1/score_sums.pb.h"
#include "services/verification/scorecard.h"
#include "services/verification/spool.h"

namespace pampero::verification_service {

/// The name of the total that a site counts in: "(all solar sites)" or "(all wind farms)".
/// Empty for a portfolio or a region.
[[nodiscard]] std::string total_of(const config::Config& config, const std::string& site);

/// Scores forecasts whose measurements are all at hand, as in a backtest. It gives the service's
/// scores without its bookkeeping for late and corrected values.
class Scorer {
 public:
  struct ScoredStep {
    Time valid_time;
    scores::Pair pair;
  };
  /// Gets the steps of a forecast that have a truth of one kind, if any has.
  using PairObserver =
      std::function<void(const CardKey&, const v1::Forecast&, std::span<const ScoredStep>)>;

  explicit Scorer(const config::Config& config, PairObserver observer = nullptr);

  /// A site's whole table, before any of its forecasts.
  void set_measurements(const std::string& site, const Table& table);

  /// A message of topics::kEstimates. They come in order of time.
  void add_estimates(const v1::Measurements& estimates);

  /// Takes only the leads that were issued in [from, to).
  void add_image_errors(const v1::ImageErrors& errors, Time from, Time to);

  /// A forecast that needs estimates waits for `settle`; a later one with its id replaces it.
  void add_forecast(const v1::Forecast& forecast);

  /// Scores the waiting forecasts that end before `time`, for which no more estimates will come.
  void settle(Time time = kDistantFuture);

  /// Drops the satellite's estimates that only a forecast which ends before `time` could use.
  void forget_estimates(Time time);

  /// Totals over all solar sites and all wind farms, where there are several; then each card.
  [[nodiscard]] std::vector<v1::Scorecard> scorecards() const;

 private:
  void score(const v1::Forecast& forecast);

  const config::Config& config_;
  Subjects subjects_;
  PairObserver observer_;
  std::unordered_map<std::string, Observations> observations_;
  std::unordered_map<std::string, v1::Measurements> recent_estimates_;
  Spool spool_;
  std::unordered_map<std::string, Spool::Ticket> waiting_;  ///< By id.
  std::map<Time, std::vector<std::string>> waiting_until_;
  std::map<CardKey, scores::Card> cards_;
};

}  // namespace pampero::verification_service
