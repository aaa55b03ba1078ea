#pragma once

#include <optional>
#include <string>

#include "config/config.h"
#include "models/store.h"
#include "nowcast/calibration.h"
#include "pampero/v1/frames.pb.h"
#include "store/transaction.h"

/// What a region's scans have taught, in the store: a running state, and the model that `fit` makes
/// of it.
namespace pampero::image_state {

struct RegionCalibration {
  nowcast::Calibration lessons;
  std::string setting;        ///< As from `calibration_setting`.
  std::string model_version;  ///< Of the model that it goes on from, if any.
  Time learned_until = kDistantPast;
};

/// Names the method, band, pixel size and step. What was learned with others does not apply.
[[nodiscard]] std::string calibration_setting(const config::Region& region, const v1::Frame& frame);

/// The running state, or the stored model if that has changed since the state began. It is empty
/// when neither has the `setting`; with none given, any will do.
[[nodiscard]] RegionCalibration load_calibration(const store::Transaction& store,
                                                 const config::Region& region,
                                                 const std::optional<std::string>& setting);

/// The stored model alone.
[[nodiscard]] RegionCalibration load_fitted_calibration(const store::Transaction& store,
                                                        const config::Region& region,
                                                        const std::optional<std::string>& setting);

void save_calibration(store::Transaction& store, const config::Region& region,
                      const RegionCalibration& calibration);

/// Also saves it as the region's model.
void save_fitted_calibration(store::Transaction& store, const config::Region& region,
                             RegionCalibration calibration, Time fitted_until);

/// The region's models that `fitted` must not hand over to `live`, because the services there
/// remember at least twice as many verified scans. A folder of downloads holds only the last hour.
[[nodiscard]] std::vector<models::ModelName> outlearned_models(store::Store& fitted,
                                                               store::Store& live,
                                                               const config::Region& region);

}  // namespace pampero::image_state
