#include "nowcast/ground_fit.h"

#include <opencv2/imgproc.hpp>

#include <atomic>
#include <bit>
#include <limits>
#include <map>

#include "core/error.h"
#include "core/parallel.h"
#include "nowcast/ground.h"

namespace pampero::nowcast {
namespace {

constexpr float kDarkestUnit = 1e-4F;
constexpr std::uint16_t kNeverSeen = 65535;
constexpr std::size_t kMostImages = 24;

/// The sun and the satellite stand the same over a tile of this many pixels a side.
constexpr int kTile = 16;

/// Fits the pixels of one tile. A set of the images is a mask with one bit for each.
class TileFitter {
 public:
  TileFitter(const Viewpoint& centre, std::span<const DarkestImage> images, double days)
      : images_(images), days_(days) {
    // Lower than this, the air outshines the ground and changes within the hour.
    constexpr double kLowestSun = 0.2;
    for (std::size_t i = 0; i < images.size(); ++i) {
      const sun::Position sun = centre.observer().position(sun::ephemeris(images[i].time));
      terms_[i] = cv::Vec4f(centre.ground_terms(sun).data());
      if (sun.cos_zenith >= kLowestSun) daylit_ |= 1U << i;
    }
  }

  [[nodiscard]] std::optional<cv::Vec4f> fit(cv::Point pixel) {
    constexpr float kFirstTolerance = 0.1F;
    constexpr float kTolerance = 0.02F;
    const cv::Vec4f grass(kGrassland.data());
    unsigned clear = 0;
    float least = std::numeric_limits<float>::max();
    for (std::size_t i = 0; i < images_.size(); ++i) {
      const auto count = images_[i].counts.at<std::uint16_t>(pixel);
      if (count == kNeverSeen || (daylit_ >> i & 1U) == 0) continue;
      excess_[i] = count * kDarkestUnit - terms_[i].dot(grass);
      least = std::min(least, excess_[i]);
      clear |= 1U << i;
    }
    clear = not_above(clear, {}, least + kFirstTolerance);
    const bool bright = least > 0.08F;
    if (bright && days_ < 3) return std::nullopt;

    while (std::popcount(clear) >= (bright ? 5 : 3)) {
      const cv::Vec4f change = regress(clear);
      const unsigned kept = not_above(clear, change, kTolerance);
      if (kept == clear) return grass + change;
      clear = kept;
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] unsigned not_above(unsigned set, const cv::Vec4f& change, float tolerance) const {
    for (std::size_t i = 0; i < images_.size(); ++i) {
      if (excess_[i] - terms_[i].dot(change) > tolerance) set &= ~(1U << i);
    }
    return set;
  }

  /// How the coefficients differ from grassland's. A few hours cannot tell all four apart, so
  /// each is drawn towards no difference, and B, the plain brightness, least of all.
  [[nodiscard]] cv::Vec4f regress(unsigned set) {
    const auto [inverse, is_new] = inverses_.try_emplace(set);
    cv::Matx44d products = cv::Matx44d::diag({1e-4, 1e-7, 2e-5, 1e-5});
    cv::Vec4d moments;
    for (std::size_t i = 0; i < images_.size(); ++i) {
      if ((set >> i & 1U) == 0) continue;
      const cv::Vec4d terms = terms_[i];
      moments += terms * excess_[i];
      if (is_new) products += terms * terms.t();
    }
    if (is_new) inverse->second = products.inv(cv::DECOMP_CHOLESKY);
    return inverse->second * moments;
  }

  std::span<const DarkestImage> images_;
  double days_;
  unsigned daylit_ = 0;
  std::array<cv::Vec4f, kMostImages> terms_;
  std::array<float, kMostImages> excess_{};  ///< Of the pixel in hand, over grassland.
  std::map<unsigned, cv::Matx44d> inverses_;
};

}  // namespace

cv::Mat darken(const cv::Mat& darkest, const Scene& scene, const cv::Mat& earlier) {
  const cv::Mat& latest = scene.reflectance();
  const imagery::Grid grid = ground_grid(scene.grid());
  const int factor = latest.cols / grid.columns;
  cv::Mat counts(grid.rows, grid.columns, CV_16U);
  parallel_for_parts(counts.rows, kTile, [&](std::size_t begin, std::size_t end) {
    const cv::Range rows(static_cast<int>(begin), static_cast<int>(end));
    const cv::Rect strip(0, rows.start * factor, counts.cols * factor, rows.size() * factor);
    cv::Mat brighter = latest(strip).clone();
    for (int row = 0; row < strip.height && !earlier.empty(); ++row) {
      auto* own = brighter.ptr<float>(row);
      // In this order, a missing earlier pixel loses.
      std::transform(own, own + strip.width, earlier.ptr<float>(strip.y + row), own,
                     [](float a, float b) { return b > a ? b : a; });
    }
    cv::Mat part = counts.rowRange(rows);
    const auto binned = [&](const cv::Mat& image) {
      if (factor == 1) return image;
      cv::Mat smaller;
      cv::resize(image, smaller, part.size(), 0, 0, cv::INTER_AREA);
      return smaller;
    };
    binned(brighter).convertTo(part, CV_16U, 1e4);
    if (!scene.known().empty()) part.setTo(kNeverSeen, binned(scene.known()(strip)) < 255);
    if (!darkest.empty()) cv::min(part, darkest.rowRange(rows), part);
  });
  return counts;
}

GroundFit fit_ground(const imagery::Grid& grid, std::span<const DarkestImage> images, double days,
                     const cv::Mat& earlier) {
  require(images.size() <= kMostImages, "there is one darkest image for each hour of the day");
  const cv::Rect whole(0, 0, grid.columns, grid.rows);
  cv::Mat coefficients = earlier.empty() ? cv::Mat::zeros(whole.size(), CV_16SC4) : earlier.clone();
  std::atomic<int> fitted = 0;
  const int across = (grid.columns + kTile - 1) / kTile;
  parallel_for(across * ((grid.rows + kTile - 1) / kTile), [&](std::size_t index) {
    const cv::Rect tile =
        whole & cv::Rect(index % across * kTile, index / across * kTile, kTile, kTile);
    const auto centre = Viewpoint::of(
        grid, imagery::Pixel{tile.x + (tile.width - 1) / 2.0, tile.y + (tile.height - 1) / 2.0});
    if (!centre) return;
    TileFitter fitter(*centre, images, days);
    int count = 0;
    for (int i = 0; i < tile.area(); ++i) {
      const cv::Point pixel(tile.x + i % tile.width, tile.y + i / tile.width);
      if (const auto own = fitter.fit(pixel)) {
        coefficients.at<cv::Vec4s>(pixel) = *own / kCoefficientUnit;
        ++count;
      }
    }
    fitted += count;
  });
  return {coefficients, static_cast<double>(fitted) / whole.area()};
}

}  // namespace pampero::nowcast
