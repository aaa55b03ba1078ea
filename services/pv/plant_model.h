#pragma once

#include <optional>
#include <string>

#include "config/config.h"
#include "pv/plant.h"
#include "pv/quadratic.h"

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

  void power(std::span<const sun::TiltedIrradiance> lights, const pv::Exposure& exposure,
             const pv::Air& air, std::span<double> powers) const {
    if (!quadratic) {
      response.power(lights, exposure, air, powers);
      return;
    }
    for (std::size_t i = 0; i < lights.size(); ++i) powers[i] = quadratic->power(lights[i].total());
  }
};

}  // namespace pampero::pv_service
