#pragma once

#include <functional>

#include "service/handler.h"
#include "services/imagecast/site_forecast.h"

namespace pampero::imagecast_service {

[[nodiscard]] bool is_forecast_from_scans(const config::Site& site);

/// The forecasts of all a region's sites for one issue time. They grow together, since a run only
/// goes forwards. Without a run they are the climatology.
class RegionForecast {
 public:
  /// A run that starts before the issue time is brought up to it. `config` must outlive this.
  RegionForecast(const config::Config& config, Issue issue, nowcast::Run* run);

  [[nodiscard]] const Issue& issue() const { return issue_; }

  /// Notes what the scan shows, and what the `previous` one showed a step before, if not empty.
  void observe(const nowcast::Run& run, const cv::Mat& previous, Time previous_time);

  /// Advances the run until all sites are done. It also calls `at_step` at each of the first
  /// `watched_steps` steps ahead, whether or not a site needs them.
  void complete(nowcast::Run* run, int watched_steps = 0,
                const std::function<void(int)>& at_step = {});

  /// The Clouds and the reflectance of each site in the configuration's order, or of one.
  void publish(service::Context& context) const;
  void publish(service::Context& context, const config::Site& site) const;

 private:
  struct Member {
    Sighting sighting;
    std::optional<std::size_t> place;  ///< In `places_`. None for the climatology.
  };

  /// The region's steps from the issue time, which counts as one, to the site's horizon.
  [[nodiscard]] std::size_t steps_of(const config::Site& site) const;
  void find_places(const nowcast::Run& run);
  void write_messages(const Member& member, Time now, std::span<bus::Message, 2> messages) const;

  const config::Config& config_;
  Issue issue_;
  std::vector<Member> members_;  ///< In the configuration's order.
  /// Of the sites that are seen: those with the longest horizon first, and neighbours together.
  std::vector<nowcast::Viewpoint> places_;
  std::vector<std::size_t> steps_;                ///< For each place.
  std::vector<std::vector<nowcast::Sky>> skies_;  ///< By step, and then by place.
};

}  // namespace pampero::imagecast_service
