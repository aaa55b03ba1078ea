#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "config/config.h"
#include "nowcast/run.h"
#include "pampero/v1/clouds.pb.h"
#include "pampero/v1/forecast.pb.h"

namespace pampero::imagecast_service {

inline constexpr std::string_view kTooDark = "the sun is too low for the visible band";

/// What the forecasts of all a region's sites share at one issue time.
struct Issue {
  const config::Region& region;
  Time time;
  std::optional<Time> scan_slot;
  nowcast::Sky climate;
  std::string model_version;
  /// What is amiss for all sites, if anything. With no run, why there is none.
  std::string fallback_reason;
};

/// Collects one site's forecast, a step of the region at a time.
class SiteForecast {
 public:
  /// With no `run`, or one that cannot see the site, the forecast is the climatology.
  SiteForecast(const config::Site& site, const Issue& issue, const nowcast::Run* run);

  /// Notes what the scan shows, and what the `previous` one showed a step before, if not empty.
  void observe(const nowcast::Run& run, const cv::Mat& previous, Time previous_time);

  [[nodiscard]] bool is_complete() const;
  /// Adds the lead that the run has reached.
  void add(const nowcast::Run* run);

  [[nodiscard]] const config::Site* site() const { return site_; }
  [[nodiscard]] const v1::Clouds& clouds() const { return clouds_; }
  [[nodiscard]] v1::Forecast reflectance(std::span<const double> levels, Time now) const;

 private:
  void add_fallback(std::string_view reason);

  const config::Site* site_;
  const Issue* issue_;
  bool is_auto_;
  std::optional<nowcast::Viewpoint> viewpoint_;  ///< None for the climatology.
  double seen_ = kMissing;
  v1::Clouds clouds_;
  std::vector<nowcast::Belief> reflectance_;
};

}  // namespace pampero::imagecast_service
