#pragma once

#include <map>
#include <memory>
#include <string>

#include "services/wind/stored_model.h"

namespace pampero::wind_service {

/// A farm's model as a forecast needs it.
struct ModelInUse {
  std::shared_ptr<const wind::Model> model;
  /// Empty if the history was too short to fit anything.
  std::string version;
  wind::PathLevels path_levels;
};

/// The farms' stored models, refitted when they are due.
class Models {
 public:
  explicit Models(const config::Config& config);

  /// The model for a forecast issued at `issue_time`. It is first fitted on the history up to
  /// then if there is none, if the settings have changed, or if it is `refit_every` old and there
  /// are new readings. One that lacked history is fitted again as soon as an hour has passed.
  [[nodiscard]] const ModelInUse& for_run(store::Transaction& store, const config::Site& site,
                                          Time issue_time);

 private:
  const config::Config& config_;
  models::ModelCache<FarmModel> cache_;
  std::map<std::string, ModelInUse> in_use_;
};

/// What to tell a user whose farm cannot be forecast for want of history.
[[nodiscard]] std::string describe_shortage(const config::Site& site, const wind::Model& model,
                                            Time until);

}  // namespace pampero::wind_service
