#include "nowcast/ground.h"

#include <opencv2/imgproc.hpp>

#include <numeric>

#include "nowcast/scales.h"
#include "nowcast/scene.h"

namespace pampero::nowcast {

imagery::Grid ground_grid(const imagery::Grid& grid) {
  return grid.whole().is_vast() ? grid.binned(2) : grid;
}

void Ground::add_steady_parts(const motion::Pyramid& reflectance,
                              const motion::Pyramid& statistics) {
  // Cloud changes by about as much as its own texture in 10 minutes, and by more than noise.
  constexpr float kShareOfTexture = 0.25F;
  constexpr float kNoise = 0.001F;
  cv::Mat brightest;
  cv::dilate(reflectance[2], brightest, cv::Mat::ones(5, 5, CV_8U));
  cv::Mat local;
  cv::blur(statistics[1], local, {3, 3});

  reflectance_ = reflectance[0];
  steady_.create(local.size(), CV_32F);
  cv::Mat weighted(local.size(), CV_32FC2);
  for (int i = 0; i < local.size().area(); ++i) {
    const cv::Vec3f& here = local.ptr<cv::Vec3f>()[i];
    const bool steady = here[kActivity] < kNoise + kShareOfTexture * here[kTexture] &&
                        brightest.ptr<float>()[i] < kBrightestBareGround;
    const float share = steady ? 1 : 0;
    steady_.ptr<float>()[i] = share;
    weighted.ptr<cv::Vec2f>()[i] = {share, share * reflectance[2].ptr<float>()[i]};
  }
  steady_nearby_ = motion::build_pyramid(weighted, 5).back();
}

double Ground::at(imagery::Pixel pixel, const GroundTerms& terms) const {
  const imagery::Pixel cell =
      is_halved_ ? imagery::Pixel{(pixel.column - 0.5) / 2, (pixel.row - 0.5) / 2} : pixel;
  const cv::Vec4s own = is_fitted()
                            ? coefficients_.at<cv::Vec4s>(nearest_pixel(cell, coefficients_.size()))
                            : cv::Vec4s();
  const bool has_own = own != cv::Vec4s();
  double ground =
      has_own ? kCoefficientUnit * std::inner_product(terms.begin(), terms.end(), own.val, 0.0F)
              : std::inner_product(terms.begin(), terms.end(), kGrassland.begin(), 0.0F);
  ground = std::max(ground, 0.0);
  if (steady_.empty()) return ground;

  const auto x = static_cast<float>(pixel.column);
  const auto y = static_cast<float>(pixel.row);
  if (!has_own) {
    // Only upwards: steady ground that is darker than grass is mostly the sea.
    const auto nearby = motion::sample<cv::Vec2f>(steady_nearby_, x / 64, y / 64);
    ground += std::max(nearby[1] - nearby[0] * ground, 0.0) / (nearby[0] + 0.02);
  }
  const double steady = motion::sample<float>(steady_, x / 4, y / 4);
  if (steady == 0) return ground;
  return ground + steady * (motion::sample<float>(reflectance_, x, y) - ground);
}

}  // namespace pampero::nowcast
