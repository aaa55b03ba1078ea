#pragma once

#include <map>
#include <memory>

#include "config/config.h"
#include "sitecast/meter.h"
#include "sitecast/meter_model.h"

namespace pampero::sitecast {

/// Whether the site's method is a published one that forecasts from a meter alone.
[[nodiscard]] bool uses_meter_alone(const config::Site& site);

/// Whether the site's meter has a part in its forecast: it has none in a published image method.
[[nodiscard]] bool uses_meter(const config::Site& site);

/// The models of all sites' meters of one variable: it loads them, and fits them when they are due.
class MeterModels {
 public:
  using Fitted = models::ModelCache<MeterModel>::Fitted;

  /// Sites with `auto` and the same step and horizon are pooled, a few at a time, in the
  /// configuration's order. `config` must outlive the object.
  MeterModels(const config::Config& config, v1::Variable variable);

  /// The site's model for a run at `time`, fitted first if need be. Null if its method needs none,
  /// or the history is too short.
  [[nodiscard]] std::shared_ptr<const Fitted> current(store::Transaction& store,
                                                      const config::Site& site, Time time);

  /// Whether a stored model shows that the site has had this meter.
  [[nodiscard]] bool knows(const store::Transaction& store, const config::Site& site);

  void fit_all(store::Transaction& store, Time until, v1::FitReport& report) const;

 private:
  struct Pool {
    models::ModelName name;
    std::vector<const config::Site*> sites;
    std::uint64_t settings = 0;
  };

  [[nodiscard]] const Pool* pool_of(const config::Site& site) const;
  void fit(store::Transaction& store, const Pool& pool, Time until, v1::FitReport& report) const;

  v1::Variable variable_;
  std::vector<Pool> pools_;
  std::map<std::string, std::size_t, std::less<>> pool_places_;
  models::ModelCache<MeterModel> cache_{MeterModel::kFormat, decode_meter_model};
};

}  // namespace pampero::sitecast
