#pragma once

#include <opencv2/core/mat.hpp>

#include <string>

#include "imagery/grid.h"
#include "models/store.h"

namespace pampero::image_state {

/// Reads and writes the regions' fitted ground brightness.
class GroundModels {
 public:
  struct Found {
    cv::Mat coefficients;
    std::string version;
  };

  GroundModels();

  [[nodiscard]] static models::ModelName name(const std::string& region);

  /// Empty when the region has no model of this grid and band.
  [[nodiscard]] Found find(const store::Transaction& store, const std::string& region,
                           const imagery::Grid& grid, const std::string& band);

  static void save(store::Transaction& store, const std::string& region, const imagery::Grid& grid,
                   const std::string& band, const cv::Mat& coefficients, Time fitted_until);

 private:
  struct Model {
    imagery::Grid grid;
    std::string band;
    cv::Mat coefficients;
  };
  static Model decode_model(const v1::StoredModel& stored);

  models::ModelCache<Model> cache_;
};

}  // namespace pampero::image_state
