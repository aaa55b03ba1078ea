#pragma once

#include "pampero/v1/inputs.pb.h"
#include "services/verification/ledger.h"

namespace pampero::verification_service {

/// Pairs one subject's forecasts with its observations, whichever comes first.
///
/// The store holds the recent forecasts and, for each time, the value that they were paired with.
/// The ledger always equals the pairs of those two. So whenever either changes, the old pairs are
/// taken out and the new ones put in, and a repeat changes nothing.
class Pairing {
 public:
  /// A forecast stays open to late and corrected values for `late` past the newest issue time.
  Pairing(store::Transaction& store, const Subject& subject, Duration estimate_step, Duration late);

  void add_forecast(const v1::Forecast& forecast);
  void add_values(Source source, const v1::Measurements& measurements);

  void save() { ledger_.save(); }

 private:
  [[nodiscard]] v1::WaitingForecasts& waiting_for(const v1::Forecast& forecast);
  void close_old_blocks(v1::WaitingForecasts& waiting);
  void score(const v1::Forecast& part, const v1::WaitingForecasts& waiting, double weight);

  [[nodiscard]] Observations observed(Time from, Time to) const;
  /// Brings the paired values in [from, to] up to date with the history.
  void refresh(v1::WaitingForecasts& waiting, Time from, Time to);
  void repair(const v1::WaitingForecasts& waiting, v1::Truth truth, Time time,
              const Observation& before, const Observation& after);

  [[nodiscard]] std::string block_series(const v1::WaitingForecasts& waiting, Time block) const;
  [[nodiscard]] std::string paired_series(const v1::WaitingForecasts& waiting,
                                          v1::Truth truth) const;

  store::Transaction& store_;
  const Subject& subject_;
  config::Site estimates_;  ///< The name and step under which the history holds the estimates.
  Duration late_;
  Ledger ledger_;
};

}  // namespace pampero::verification_service
