#pragma once

#include "config/config.h"
#include "pampero/v1/forecast.pb.h"
#include "services/pv/air.h"
#include "services/pv/plant_model.h"
#include "station/from_weather.h"

namespace pampero::pv_service {

struct PlantForecasts {
  v1::Forecast gti;
  v1::Forecast power;
};

/// A weather run's GHI through the plant's nameplate, as a share of its capacity.
[[nodiscard]] std::vector<double> nameplate_power(const store::Transaction& store,
                                                  const config::Site& site,
                                                  const station::SolarRun& run);

/// Turns a GHI forecast into GTI and power. Quantiles and reference go through the plant as the
/// mean does. The mean allows for the curvature of the plant's response, and the power's spread
/// for the plant model's error.
[[nodiscard]] PlantForecasts convert(const config::Site& site, const PlantInUse& plant,
                                     const v1::Forecast& ghi, const AirOutlook& air, Time now);

}  // namespace pampero::pv_service
