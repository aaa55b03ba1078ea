#pragma once

#include <opencv2/core/mat.hpp>

#include <span>

#include "core/missing.h"
#include "imagery/grid.h"

namespace pampero::nowcast {

/// The kinds of forecast whose errors are shaped differently.
enum Regime { kCalmSky, kDarkSky, kMiddlingSky, kBrightSky, kUnseenSky, kRegimes };

/// The forecast of one pixel for one lead.
struct Outlook {
  float reflectance = 0;
  /// The mean absolute error to be expected. Missing for a method with no distribution.
  float spread = kMissing;
  Regime regime = kCalmSky;
  /// Whether the cloud comes from outside the image, or from pixels that are not known.
  bool unseen = false;
  /// What a method that learns adds its weighted terms to.
  float base = kMissing;
  /// For `auto`, the two forecasts that it mixes: those terms', and the published blend's.
  float weighed = kMissing;
  float blend = kMissing;
};

/// A scan on its way into the future. It starts at the scan itself.
class Extrapolation {
 public:
  virtual ~Extrapolation() = default;

  /// Goes one step further.
  virtual void advance() = 0;

  /// How many terms the method weighs in a forecast; none if it learns nothing.
  [[nodiscard]] virtual int term_count() const { return 0; }

  /// Also writes those terms, if `terms` is not empty. It may be called from many threads.
  [[nodiscard]] virtual Outlook at(imagery::Pixel pixel, std::span<float> terms) const = 0;

  /// The same for many pixels, with one's terms after another's.
  virtual void at_each(std::span<const imagery::Pixel> pixels, std::span<Outlook> outlooks,
                       std::span<float> terms) const {
    const std::size_t count = terms.empty() ? 0 : term_count();
    for (std::size_t i = 0; i < pixels.size(); ++i) {
      outlooks[i] = at(pixels[i], terms.subspan(i * count, count));
    }
  }

  /// All pixels, as CV_32F. Detail finer than `least_spacing` pixels may be left out.
  [[nodiscard]] virtual cv::Mat image(int least_spacing) const = 0;
};

}  // namespace pampero::nowcast
