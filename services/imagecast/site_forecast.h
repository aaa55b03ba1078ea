#pragma once

#include <optional>
#include <span>
#include <string>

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
  /// How long after its slot the run's scan passed the region. None without a run.
  std::optional<Duration> lag;
  Duration sweep{0};  ///< As in the Frame.
  nowcast::Sky climate;
  std::string model_version;
  /// What is amiss for all sites, if anything. With no run, why there is none.
  std::string fallback_reason;
};

/// What a scan shows of one site.
struct Sighting {
  const config::Site* site = nullptr;
  std::string_view blindness;  ///< Why it shows nothing, if so.
  double reflectance = kMissing;
  /// False for a scan that is carried on, which is no observation.
  bool is_of_issue_time = false;
  double previous_cloud_index = kMissing;
  Duration later{0};  ///< Than the middle of the scan, the site's row was passed.
};

[[nodiscard]] Sighting sight(const config::Site& site, const nowcast::Scene& scene,
                             const std::optional<nowcast::Viewpoint>& place);

/// `skies` has one for each of the region's steps, from the issue time to the site's horizon.
void write_clouds(const Issue& issue, const Sighting& sighting, std::span<const nowcast::Sky> skies,
                  v1::Clouds& clouds);

[[nodiscard]] v1::Forecast reflectance_of(const Issue& issue, const Sighting& sighting,
                                          std::span<const nowcast::Sky> skies,
                                          const v1::Clouds& clouds, std::span<const double> levels,
                                          Time now);

}  // namespace pampero::imagecast_service
