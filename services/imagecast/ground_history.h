#pragma once

#include <optional>

#include "config/config.h"
#include "image_state/ground_models.h"
#include "nowcast/scene.h"
#include "pampero/v1/nowcast.pb.h"

namespace pampero::imagecast_service {

/// Scans are not kept, so the ground is fitted to a digest of them: each pixel's darkest value at
/// each hour of the day. It starts afresh after the region's `history`, to follow the seasons.
class GroundHistory {
 public:
  GroundHistory(store::Transaction& store, const config::Region& region,
                image_state::GroundModels& models);

  /// Adds a scan. The ground is fitted anew after one day, and whenever the history has doubled.
  void add(const v1::Frame& frame, const nowcast::Scene& scene, const cv::Mat& previous);

  /// Fits and saves the model, and returns the share of the pixels that it could fit.
  double fit(Time until);

  [[nodiscard]] Duration span() const;

 private:
  [[nodiscard]] std::string hour_key(int hour) const;
  [[nodiscard]] std::optional<store::Blob> load_hour(int hour, const imagery::Grid& grid) const;
  void restart(const v1::Frame& frame, const imagery::Grid& grid);

  store::Transaction& store_;
  const config::Region& region_;
  image_state::GroundModels& models_;
  std::string key_;
  v1::GroundHistory state_;
};

}  // namespace pampero::imagecast_service
