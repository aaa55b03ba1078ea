#include "nowcast/irradiance.h"

#include <algorithm>
#include <array>

#include "core/prediction.h"
#include "core/wide.h"

namespace pampero::nowcast {
namespace {

constexpr double kLeastContrast = 0.2;

double heliosat_index(double cloud_index) {
  // The paper lets a dark pixel give 1.2 times the clear sky, but dark pixels are mostly shadows.
  const double n = std::min(std::max(cloud_index, -0.1), 1.1);
  return n < 0.8 ? 1 - n : 2.0667 - 3.6667 * n + 1.6667 * n * n;
}

PAMPERO_WIDE void add_heliosat(const double* before, const double* after, double along,
                               double clear_ghi, std::span<double> sums) {
  for (std::size_t i = 0; i < sums.size(); ++i) {
    sums[i] += clear_ghi * heliosat_index(before[i] + (after[i] - before[i]) * along);
  }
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

void add_ghi_under(const CloudIndices& indices, IrradianceModel model, const sun::Position& sun,
                   double clear_ghi, double share, std::span<double> sums) {
  if (sun.cos_zenith <= 0) return;
  if (model == IrradianceModel::kHeliosat) {
    add_heliosat(indices.before, indices.after, indices.along, share * clear_ghi, sums);
    return;
  }
  for (std::size_t i = 0; i < sums.size(); ++i) {
    const double index = std::lerp(indices.before[i], indices.after[i], indices.along);
    sums[i] += share * ghi_under({index, indices.contrast}, model, sun, clear_ghi);
  }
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
