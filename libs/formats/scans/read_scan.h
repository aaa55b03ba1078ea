#pragma once

#include <opencv2/core/mat.hpp>

#include <filesystem>
#include <optional>

#include "formats/scans/identify_scan.h"
#include "imagery/grid.h"

namespace pampero::formats {

/// The most pixels that a frame may have: one Redis value, and a full disk at 1 km.
inline constexpr std::int64_t kMostWorkingPixels = std::int64_t{11'500} * 11'500;

struct ScanOptions {
  /// None takes the whole image.
  std::optional<imagery::Bounds> bounds;
  /// Stand in for `bounds` when the whole image is vast.
  std::optional<imagery::Bounds> bounds_if_too_large;
  /// Read around the bounds, for the cloud that will flow in.
  double margin_km = 0;
  /// Pixels are averaged in squares to about this size at the nadir. Coarser ones stay as they are.
  double pixel_km = 1;
};

/// A part of a scan on its working grid.
struct Scan {
  ScanIdentity identity;
  Time time;  ///< When the instrument passed the middle of this part.
  imagery::Grid grid;
  /// Planetary reflectance, CV_32F: see imagery::kLowestCosZenith. NaN in space, and where no
  /// pixel of the file is both valid and flagged as good or usable.
  cv::Mat reflectance;
  /// How much later it passed the last row than the first. Zero unless the window is vast.
  Duration sweep{0};
  double daylit_share = 0;  ///< Of the pixels on the Earth.
  double valid_share = 0;
};

/// Reads GOES ABI L1b radiances, ABI L2 CMIP, or a CF file as satpy writes it. Only the chunks
/// under the window are inflated, a stripe at a time on each core, so memory follows the result
/// and not the file. Throws InputError with the path, the cause and the cure.
[[nodiscard]] Scan read_scan(const std::filesystem::path& path, const ScanOptions& options = {});

}  // namespace pampero::formats
