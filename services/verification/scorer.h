#pragma once

#include <functional>
#include <map>
#include <vector>

#include "pampero/v1/inputs.pb.h"
#include "pampero/v1/score_sums.pb.h"
#include "services/verification/scorecard.h"

namespace pampero::verification_service {

/// The name of the total that a site counts in: "(all solar sites)" or "(all wind farms)".
/// Empty for a portfolio or a region.
[[nodiscard]] std::string total_of(const config::Config& config, const std::string& site);

/// Scores forecasts whose measurements are all at hand, as in a backtest. It gives the service's
/// scores without its bookkeeping for late and corrected values.
class Scorer {
 public:
  using PairObserver = std::function<void(const CardKey&, const v1::Forecast&, const v1::Step&,
                                          const scores::Pair&)>;

  explicit Scorer(const config::Config& config, PairObserver observer = nullptr);

  /// A site's whole table, before any of its forecasts.
  void set_measurements(const std::string& site, const Table& table);

  /// A message of topics::kEstimates. They come in order of time.
  void add_estimates(const v1::Measurements& estimates);

  /// Takes only the leads that were issued in [from, to).
  void add_image_errors(const v1::ImageErrors& errors, Time from, Time to);

  /// A forecast that needs estimates waits for `settle`; a later one with its id replaces it.
  void add_forecast(v1::Forecast forecast);

  /// Scores the waiting forecasts that end before `time`, for which no more estimates will come.
  void settle(Time time = kDistantFuture);

  /// Totals over all solar sites and all wind farms, where there are several; then each card.
  [[nodiscard]] std::vector<v1::Scorecard> scorecards() const;

 private:
  void score(const v1::Forecast& forecast);

  const config::Config& config_;
  Subjects subjects_;
  PairObserver observer_;
  std::map<std::string, Observations> observations_;
  std::map<std::string, v1::Measurements> recent_estimates_;
  std::map<std::string, v1::Forecast> waiting_;  ///< By id.
  std::multimap<Time, std::string> waiting_until_;
  std::map<CardKey, scores::Card> cards_;
};

}  // namespace pampero::verification_service
