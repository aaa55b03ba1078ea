#include "nowcast/irradiance.h"

#include <algorithm>
#include <array>

#include "core/prediction.h"

namespace pampero::nowcast {
namespace {

constexpr double kLeastContrast = 0.2;

double heliosat_index(double cloud_index) {
  // The paper lets a dark pixel give 1.2 times the clear sky, but dark pixels are mostly shadows.
  const double n = std::clamp(cloud_index, -0.1, 1.1);
  return n < 0.8 ? 1 - n : 2.0667 - 3.6667 * n + 1.6667 * n * n;
}

double jpt_ghi(const Cover& cover, const sun::Position& sun) {
  const double s = sun.cos_zenith;
  const double brightening_percent = 100 * s * cover.cloud_index * cover.contrast;
  return sun.extraterrestrial() * (0.424 + 0.711 * s - 0.391 * s * s) -
         13.248 * brightening_percent;
}

}  // namespace

Cover cover_of(double reflectance, double ground, double cloud) {
  const double contrast = std::max(cloud - ground, kLeastContrast);
  return {(reflectance - ground) / contrast, contrast};
}

double ghi_under(const Cover& cover, IrradianceModel model, const sun::Position& sun,
                 double clear_ghi) {
  if (sun.cos_zenith <= 0) return 0;
  if (model == IrradianceModel::kJptV2) return std::max(jpt_ghi(cover, sun), 0.0);
  if (model == IrradianceModel::kHeliosat) return clear_ghi * heliosat_index(cover.cloud_index);
  return clear_ghi * (0.045 + 0.93 * (1 - std::clamp(cover.cloud_index, 0.0, 1.0)));
}

double conversion_spread(double cloud_index) {
  static constexpr std::array kCloudIndex{0.0, 0.25, 0.5, 1.0};
  static constexpr std::array kSpread{0.04, 0.14, 0.13, 0.06};
  return interpolate(kCloudIndex, kSpread, cloud_index);
}

}  // namespace pampero::nowcast
