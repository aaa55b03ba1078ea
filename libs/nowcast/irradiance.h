#pragma once

#include <span>

#include "sun/position.h"

namespace pampero::nowcast {

enum class IrradianceModel { kCimEsra, kJptV2, kHeliosat };

/// The reflectance of the thickest cloud in CIM-ESRA, as fitted for GOES over Uruguay.
inline constexpr double kPublishedCloudReflectance = 0.80;

/// How much brighter than its ground a pixel is.
struct Cover {
  double cloud_index = 0;  ///< 0 is clear and 1 the thickest cloud. It may lie beyond them.
  double contrast = 1;     ///< The thickest cloud's reflectance less the ground's.
};

/// (reflectance - ground) / (cloud - ground). Over snow the two ends meet, so the contrast is held
/// to at least 0.2, which keeps noise from becoming cloud.
[[nodiscard]] Cover cover_of(double reflectance, double ground, double cloud);

/// GHI in W/m² at an instant, never negative, and zero at night. With C the cloud index:
///   CIM-ESRA (Laguarda et al. 2020)   clear_ghi (0.045 + 0.93 (1 - C)), C clipped to [0, 1]
///   Heliosat (Rigollier et al. 2004)  clear_ghi (1 - C) up to C = 0.8, then levelling off at 0.05
///   JPT-V2 (Giacosa 2020)             G0 (0.424 + 0.711 cos z - 0.391 cos² z) - 13.248 (F - F0),
/// where F - F0 is the reflectance factor over the ground's, in percent.
[[nodiscard]] double ghi_under(const Cover& cover, IrradianceModel model, const sun::Position& sun,
                               double clear_ghi);

/// Cloud indices at an instant between two steps.
struct CloudIndices {
  const double* before;
  const double* after;
  double along;
  double contrast;
};

/// Adds `share` of the GHI under each index to the one of `sums` in its place.
void add_ghi_under(const CloudIndices& indices, IrradianceModel model, const sun::Position& sun,
                   double clear_ghi, double share, std::span<double> sums);

/// The standard deviation of the cloud index that a pyranometer would imply about the one that the
/// satellite sees: small under a clear sky, and largest under broken cloud.
[[nodiscard]] double conversion_spread(double cloud_index);

}  // namespace pampero::nowcast
