#pragma once

#include <string>

#include "config/config.h"
#include "nowcast/probes.h"
#include "pampero/v1/forecast.pb.h"
#include "service/handler.h"

namespace pampero::imagecast_service {

/// Holds the forecasts of a region's probes in the store until the scans that verify them come.
class ProbeArchive {
 public:
  /// `slot`, `grid` and `setting` are those of the scan in hand.
  ProbeArchive(const config::Region& region, Time slot, const imagery::Grid& grid,
               std::string setting);

  /// How many steps ahead the probes are forecast.
  [[nodiscard]] int steps() const { return static_cast<int>(region_.horizon / region_.step); }

  void keep(store::Transaction& store, int steps_ahead, const cv::Mat& forecast) const;

  /// Takes out the forecasts for this scan, publishes their scores, and learns from them unless
  /// `calibration` is null.
  void verify(service::Context& context, const nowcast::Verifier& verifier,
              nowcast::Calibration* calibration) const;

 private:
  [[nodiscard]] std::string key(Time valid_time, int steps_ahead) const;
  [[nodiscard]] cv::Mat take(store::Transaction& store, int steps_ahead) const;
  void publish(service::Context& context, std::string_view part, v1::Variable variable,
               const scores::Card& card) const;

  const config::Region& region_;
  Time slot_;
  imagery::Grid grid_;
  std::string setting_;
};

}  // namespace pampero::imagecast_service
