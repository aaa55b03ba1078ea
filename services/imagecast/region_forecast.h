#pragma once

#include <functional>

#include "services/imagecast/site_forecast.h"

namespace pampero::imagecast_service {

[[nodiscard]] bool is_forecast_from_scans(const config::Site& site);

/// The forecasts of all a region's sites for one issue time. They grow together, since a run only
/// goes forwards. Without a run they are the climatology.
class RegionForecast {
 public:
  /// A run that starts before the issue time is brought up to it.
  RegionForecast(const config::Config& config, Issue issue, nowcast::Run* run);
  RegionForecast(const RegionForecast&) = delete;
  RegionForecast& operator=(const RegionForecast&) = delete;

  [[nodiscard]] const Issue& issue() const { return issue_; }
  /// In the configuration's order.
  [[nodiscard]] std::span<SiteForecast> sites() { return sites_; }

  /// Advances the run until all sites are done. It also calls `at_step` at each of the first
  /// `watched_steps` steps ahead, whether or not a site needs them.
  void complete(nowcast::Run* run, int watched_steps = 0,
                const std::function<void(int)>& at_step = {});

 private:
  Issue issue_;
  std::vector<SiteForecast> sites_;
};

}  // namespace pampero::imagecast_service
