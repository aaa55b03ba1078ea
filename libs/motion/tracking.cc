#include "motion/tracking.h"

#include <opencv2/imgproc.hpp>
#include <opencv2/video/tracking.hpp>

#include <cmath>
#include <utility>

#include "core/missing.h"
#include "core/parallel.h"
#include "motion/kernels.h"

namespace pampero::motion {
namespace {

// Below, a shift leads from a pixel of the newer scan to its place in the older one. Shifts are
// held at level 2, and count the pixels of level 1.

cv::Mat search_shifts(const cv::Mat& older, const cv::Mat& newer) {
  constexpr int kPatch = 8;
  if (std::min(newer.cols, newer.rows) < 2 * kPatch) return cv::Mat::zeros(newer.size(), CV_32FC2);
  const auto search = cv::DISOpticalFlow::create(cv::DISOpticalFlow::PRESET_FAST);
  search->setFinestScale(0);
  search->setPatchSize(kPatch);
  search->setPatchStride(kPatch / 2);
  search->setVariationalRefinementIterations(0);
  cv::Mat shifts;
  search->calc(grey_levels(newer), grey_levels(older), shifts);
  cv::GaussianBlur(shifts, shifts, {}, 0.75);
  return shifts * 2;
}

cv::Mat doubled(const cv::Mat& image, cv::Size size) {
  cv::Mat larger;
  cv::pyrUp(image, larger, size);
  return larger;
}

cv::Mat halved(const cv::Mat& image) {
  cv::Mat smaller;
  cv::pyrDown(image, smaller);
  return smaller;
}

/// The older image, moved to where its clouds are in the newer.
cv::Mat moved(const cv::Mat& older, const cv::Mat& dense_shifts) {
  cv::Mat result(older.size(), CV_32F);
  parallel_for_parts(older.rows, 16, [&](std::size_t begin, std::size_t end) {
    for (auto row = static_cast<int>(begin); std::cmp_less(row, end); ++row) {
      kernels::fetch_row(
          {older.ptr<float>(), static_cast<int>(older.step1()), older.cols, older.rows}, row,
          dense_shifts.ptr<float>(row), result.ptr<float>(row));
    }
  });
  return result;
}

/// The sums of a Lucas-Kanade step: xx, xy and yy of the gradient, and its products with the error.
using Moments = cv::Vec<float, 5>;

cv::Mat gradient_moments(const cv::Mat& older, const cv::Mat& newer, const cv::Mat& shifts) {
  const cv::Mat dense = doubled(shifts, newer.size());
  const cv::Mat warped = moved(older, dense);
  const cv::Mat sum = newer + warped;
  const cv::Mat error = newer - warped;
  // Cloud that brightens as a whole has not moved.
  cv::Mat brightening;
  cv::blur(error, brightening, {9, 9});

  cv::Mat moments = cv::Mat::zeros(shifts.size(), CV_32FC(Moments::channels));
  parallel_for(moments.rows, [&](std::size_t index) {
    const int coarse = static_cast<int>(index);
    auto* out = moments.ptr<Moments>(coarse);
    for (int row = std::max(2 * coarse, 1); row < std::min(2 * coarse + 2, sum.rows - 1); ++row) {
      for (int column = 1; column < sum.cols - 1; ++column) {
        const float x = (sum.at<float>(row, column + 1) - sum.at<float>(row, column - 1)) / 4;
        const float y = (sum.at<float>(row + 1, column) - sum.at<float>(row - 1, column)) / 4;
        const auto& shift = dense.at<cv::Vec2f>(row, column);
        const float e = error.at<float>(row, column) - brightening.at<float>(row, column) +
                        x * shift[0] + y * shift[1];
        out[column / 2] += Moments(x * x, x * y, y * y, x * e, y * e);
      }
    }
  });
  cv::GaussianBlur(moments, moments, {9, 9}, 1.5);
  return moments;
}

void refine_shifts(const cv::Mat& older, const cv::Mat& newer, cv::Mat& shifts) {
  // Holds a vector where it is along an edge, and where there is nothing to see.
  constexpr float kStiffness = 1e-4F;
  const cv::Mat moments = gradient_moments(older, newer, shifts);
  const auto* sums = moments.ptr<Moments>();
  auto* shift = shifts.ptr<cv::Vec2f>();
  for (std::size_t i = 0; i < shifts.total(); ++i) {
    const float xx = sums[i][0] + kStiffness;
    const float xy = sums[i][1];
    const float yy = sums[i][2] + kStiffness;
    const float x = sums[i][3] + kStiffness * shift[i][0];
    const float y = sums[i][4] + kStiffness * shift[i][1];
    shift[i] = cv::Vec2f(yy * x - xy * y, xx * y - xy * x) / (xx * yy - xy * xy);
  }
}

/// Texture that changes is cloud; texture that stays is ground, and says nothing of the wind.
cv::Mat moving_texture(const Pyramid& newer, const cv::Mat& difference) {
  constexpr double kNoise = 0.002;
  const cv::Mat detail = halved(texture(newer));
  const cv::Mat activity = halved(cv::abs(difference));
  // Pointing errors of a fraction of a pixel make even the ground's texture change a little.
  const cv::Mat moving = 2 * activity - 0.25 * detail - kNoise;
  return cv::max(cv::min(detail, moving), 0);
}

}  // namespace

cv::Mat texture(const Pyramid& reflectance) {
  cv::Mat detail = doubled(doubled(reflectance[3], reflectance[2].size()), reflectance[1].size());
  cv::absdiff(reflectance[1], detail, detail);
  return detail;
}

Tracking track(const ScanPair& scans) {
  Pyramid older;
  Pyramid newer;
  in_parallel({[&] { older = build_pyramid(scans.older, 3); },
               [&] { newer = build_pyramid(scans.newer, 4); }});
  cv::Mat shifts = search_shifts(older[2], newer[2]);
  refine_shifts(older[1], newer[1], shifts);

  const cv::Mat carried = moved(older[1], doubled(shifts, newer[1].size()));
  const cv::Mat difference = newer[1] - older[1];
  Tracking tracking{.field = {.velocity = shifts * (-2 / scans.minutes), .spacing = 4}};
  const auto measure_change = [&] {
    cv::merge(std::vector<cv::Mat>{newer[1] - carried, difference}, tracking.change);
    // Part of a change is steady and part is random, so it grows more slowly than the interval.
    tracking.change *= std::pow(kChangeMinutes / scans.minutes, 0.7);
  };
  in_parallel({measure_change, [&] { tracking.field.weight = moving_texture(newer, difference); }});
  if (!scans.known.empty()) {
    const Pyramid known = build_pyramid(scans.known, 3);
    tracking.change.setTo(cv::Scalar::all(kMissing), known[1] < 255);
    tracking.field.weight.setTo(0, known[2] < 255);
  }
  return tracking;
}

}  // namespace pampero::motion
