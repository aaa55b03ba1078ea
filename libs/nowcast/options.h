#pragma once

#include <optional>

#include "core/method.h"
#include "core/time.h"
#include "nowcast/irradiance.h"

namespace pampero::nowcast {

/// How `block-matching` moves an image.
enum class Direction {
  kBackward,  ///< Each pixel is fetched from upwind, step upon step.
  kForward,   ///< Each is pushed; collisions are averaged, and holes take the nearest value.
};

/// Puts the defaults of `auto` wrong on purpose, to measure how soon the scans put them right.
struct Misjudgement {
  double pace = 1;    ///< Detail is taken to fade this many times sooner.
  double spread = 1;  ///< Errors are taken to be this many times wider.
};

struct RunOptions {
  Method method = Method::kAuto;
  Duration step = std::chrono::minutes{10};
  /// How far a scan is carried. After that the forecast fades into the climatology.
  Duration reach = std::chrono::hours{5};
  /// None means Heliosat for `auto`, and CIM-ESRA for the others.
  std::optional<IrradianceModel> irradiance;
  /// Above the site, for the parallax and the shadows of `auto`.
  double cloud_height_km = 2.5;
  Direction direction = Direction::kBackward;
  Misjudgement misjudgement;

  [[nodiscard]] IrradianceModel irradiance_model() const {
    return irradiance.value_or(method == Method::kAuto ? IrradianceModel::kHeliosat
                                                       : IrradianceModel::kCimEsra);
  }
};

}  // namespace pampero::nowcast
