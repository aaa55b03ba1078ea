#pragma once

#include <optional>
#include <string>

#include "config/config.h"
#include "pv/plant.h"
#include "pv/quadratic.h"
#include "pv/sweep.h"

namespace pampero::pv_service {

/// What a plant's history gives.
struct PlantModel {
  pv::Response response;
  pv::Quadratic quadratic;
};

/// The plant model that a forecast goes through.
struct PlantInUse {
  pv::Response response;
  std::optional<pv::Quadratic> quadratic;  ///< Takes the response's place.
  std::string version;                     ///< Empty for the nameplate.

  [[nodiscard]] static PlantInUse nameplate(const config::Site& site) {
    return {site.solar.plant.response};
  }

  /// The part of a fitted model that the site's `plant_model` names.
  [[nodiscard]] static PlantInUse fitted(const config::Site& site, const PlantModel& model,
                                         const std::string& version) {
    if (site.solar.plant_model == "physical") return nameplate(site);
    if (site.solar.plant_model == "auto") return {model.response, std::nullopt, version};
    return {site.solar.plant.response, model.quadratic, version};
  }

  [[nodiscard]] double power(const sun::TiltedIrradiance& light, const pv::Exposure& exposure,
                             const pv::Air& air) const {
    return quadratic ? quadratic->power(light.total()) : response.power(light, exposure, air);
  }

  void work_out(const pv::Exposure& exposure, const pv::Air& air, pv::Sweep& sweep) const {
    pv::work_out(response, exposure, air, sweep);
    if (!quadratic) return;
    std::ranges::transform(sweep.gti, sweep.power.begin(),
                           [&](double gti) { return quadratic->power(gti); });
  }
};

}  // namespace pampero::pv_service
