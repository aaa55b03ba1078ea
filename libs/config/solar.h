#pragma once

#include <string>

#include "core/location.h"
#include "pv/plant.h"
#include "sun/clear_sky.h"

namespace pampero::config {

class Section;

/// The sky over a station or a PV plant, and the plant's nameplate.
struct Solar {
  sun::Turbidity turbidity;
  pv::Plant plant;
  /// "auto" (fitted), "physical" (the nameplate alone) or "quadratic".
  std::string plant_model = "auto";
  /// Whether `nar` is trained with Bayesian regularisation, or by plain Levenberg-Marquardt.
  bool nar_bayesian = true;
  /// Whether `nar` models the clear-sky index, or GHI itself.
  bool nar_on_index = true;
};

/// The key `turbidity`: one number, twelve, `uruguay-north` or `uruguay-south`.
[[nodiscard]] sun::Turbidity read_turbidity(Section& section);

/// `capacity_mw` is zero for a station, which takes no plant keys.
[[nodiscard]] Solar read_solar(Section& site, const Location& location, double capacity_mw);

}  // namespace pampero::config
