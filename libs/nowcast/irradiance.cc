#include "nowcast/irradiance.h"

#include <algorithm>
#include <array>

#include "core/prediction.h"

namespace pampero::nowcast {
namespace {

constexpr double kLeastContrast = 0.2;

}  // namespace

double jpt_ghi(const Cover& cover, const sun::Position& sun) {
  const double s = sun.cos_zenith;
  const double brightening_percent = 100 * s * cover.cloud_index * cover.contrast;
  return sun.extraterrestrial() * (0.424 + 0.711 * s - 0.391 * s * s) -
         13.248 * brightening_percent;
}

Cover cover_of(double reflectance, double ground, double cloud) {
  const double contrast = std::max(cloud - ground, kLeastContrast);
  return {(reflectance - ground) / contrast, contrast};
}

double conversion_spread(double cloud_index) {
  static constexpr std::array kCloudIndex{0.0, 0.25, 0.5, 1.0};
  static constexpr std::array kSpread{0.04, 0.14, 0.13, 0.06};
  return interpolate(kCloudIndex, kSpread, cloud_index);
}

}  // namespace pampero::nowcast
