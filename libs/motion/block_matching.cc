#include "motion/block_matching.h"

#include <opencv2/imgproc.hpp>

#include <limits>

#include "core/error.h"
#include "core/parallel.h"
#include "motion/field.h"
#include "motion/kernels.h"
#include "motion/scan_pair.h"

namespace pampero::motion {
namespace {

/// Shortest first.
std::vector<cv::Point> shifts_to_try(const BlockOptions& options) {
  const int reach = (options.search_px - options.cell_px) / 2 / options.step_px;
  std::vector<cv::Point> shifts;
  for (int y = -reach; y <= reach; ++y) {
    for (int x = -reach; x <= reach; ++x) shifts.push_back(cv::Point(x, y) * options.step_px);
  }
  std::ranges::stable_sort(shifts, {}, [](cv::Point shift) { return shift.dot(shift); });
  return shifts;
}

/// The part of a cell's side that lies in the image both before and after a shift.
cv::Range overlap(int centre, int cell, int shift, int size) {
  const int start = std::max({centre - cell / 2, 0, -shift});
  return {start, std::max(start, std::min({centre - cell / 2 + cell, size, size - shift}))};
}

/// Sums the squared differences down each column, once for all the cells of a row.
void sum_columns(const ScanPair& scans, cv::Range rows, cv::Point shift, std::vector<float>& sums) {
  std::ranges::fill(sums, 0.0F);
  const int first = std::max(0, -shift.x);
  const int last = std::min(scans.older.cols, scans.older.cols - shift.x);
  if (rows.empty() || first >= last) return;
  kernels::sum_columns({.older = scans.older.ptr<float>(rows.start) + first,
                        .newer = scans.newer.ptr<float>(rows.start + shift.y) + first + shift.x,
                        .older_stride = scans.older.step1(),
                        .newer_stride = scans.newer.step1(),
                        .rows = static_cast<std::size_t>(rows.size()),
                        .columns = static_cast<std::size_t>(last - first)},
                       &sums[first]);
}

void match_row(const ScanPair& scans, const BlockOptions& options,
               std::span<const cv::Point> shifts, int centre_row, std::span<cv::Vec2f> out) {
  // Sums of the same numbers in another order must still tie.
  constexpr double kTie = 1e-5;
  const cv::Size size = scans.older.size();
  const int cell = options.cell_px;
  std::vector<double> least(out.size(), std::numeric_limits<double>::infinity());
  std::vector<float> sums(size.width);
  for (const cv::Point shift : shifts) {
    const cv::Range rows = overlap(centre_row, cell, shift.y, size.height);
    sum_columns(scans, rows, shift, sums);
    for (std::size_t i = 0; i < out.size(); ++i) {
      const int centre = static_cast<int>(i) * options.grid_px;
      const cv::Range columns = overlap(centre, cell, shift.x, size.width);
      const int area = rows.size() * columns.size();
      const int whole = overlap(centre_row, cell, 0, size.height).size() *
                        overlap(centre, cell, 0, size.width).size();
      if (2 * area < whole) continue;
      const double error = kernels::total(&sums[columns.start], columns.size()) / area;
      if (error < least[i] * (1 - kTie)) {
        least[i] = error;
        out[i] = cv::Vec2f(cv::Point2f(shift)) / scans.minutes;
      }
    }
  }
}

}  // namespace

Field match_blocks(const ScanPair& scans, const BlockOptions& options) {
  require(options.grid_px > 0 && options.step_px > 0 && options.cell_px > 0 &&
              options.search_px >= options.cell_px,
          "block sizes are positive, and the search area holds the cell");
  const std::vector<cv::Point> shifts = shifts_to_try(options);
  cv::Mat vectors = cv::Mat::zeros((scans.older.rows - 1) / options.grid_px + 1,
                                   (scans.older.cols - 1) / options.grid_px + 1, CV_32FC2);
  parallel_for(vectors.rows, [&](std::size_t index) {
    const int row = static_cast<int>(index);
    match_row(scans, options, shifts, row * options.grid_px,
              {vectors.ptr<cv::Vec2f>(row), static_cast<std::size_t>(vectors.cols)});
  });
  Field field{.spacing = options.grid_px};
  cv::blur(vectors, field.velocity, {3, 3}, {-1, -1}, cv::BORDER_REPLICATE);
  return field;
}

}  // namespace pampero::motion
