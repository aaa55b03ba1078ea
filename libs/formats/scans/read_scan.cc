#include "formats/scans/read_scan.h"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>

#include "core/error.h"
#include "core/missing.h"
#include "core/parallel.h"
#include "formats/scans/block_reader.h"
#include "formats/scans/scan_layout.h"
#include "imagery/kernels.h"
#include "imagery/sunlight.h"

namespace pampero::formats {
namespace {

namespace kernels = imagery::kernels;

/// ABI's flags: 0 good, 1 usable, 2 out of range, 3 no value, 4 detector too warm.
constexpr std::uint8_t kWorstUsableFlag = 1;
/// No cloud is this bright. A value beyond it is a fill value that the file does not declare.
constexpr double kLargestReflectanceFactor = 3;

kernels::Packing read_packing(const ScanLayout& layout, int depth) {
  const hdf5::Variable& image = layout.image;
  // The attributes of an _Unsigned variable are stored as signed, like its values.
  const auto stored = [&](double number) {
    return depth == CV_16U && number < 0 ? number + 65'536 : number;
  };
  const double scale = image.number("scale_factor").value_or(1) * layout.to_reflectance_factor;
  const double offset = image.number("add_offset").value_or(0) * layout.to_reflectance_factor;
  if (!(scale > 0) || !std::isfinite(scale + offset)) {
    throw InputError(fmt::format("\"{}\" has no valid scale_factor and add_offset", image.name()));
  }
  double lowest = (-0.5 - offset) / scale;
  double highest = (kLargestReflectanceFactor - offset) / scale;
  if (const auto range = image.numbers("valid_range"); range.size() == 2) {
    lowest = std::max(lowest, stored(range[0]));
    highest = std::min(highest, stored(range[1]));
  }
  // netCDF's defaults. That of floats lies far above `highest`.
  const double unwritten = depth == CV_16S ? -32'767 : depth == CV_16U ? 65'535 : kMissing;
  const double fill =
      image.number("_FillValue").value_or(image.number("missing_value").value_or(unwritten));
  return {.scale = static_cast<float>(scale),
          .offset = static_cast<float>(offset),
          .fill = static_cast<float>(stored(fill)),
          .lowest = static_cast<float>(lowest),
          .highest = static_cast<float>(highest)};
}

imagery::Window choose_window(const imagery::Grid& grid, const ScanOptions& options) {
  auto bounds = options.bounds;
  if (!bounds && grid.whole().is_vast()) bounds = options.bounds_if_too_large;
  const imagery::Window window = bounds ? grid.window(*bounds, options.margin_km) : grid.whole();
  if (window.empty() || (bounds && grid.window(*bounds, 0).empty())) {
    throw InputError("the image does not reach the region; check its bounds, satellite and sector");
  }
  if (window.area() > kMostWorkingPixels) {
    throw InputError(fmt::format(
        "{} x {} pixels are more than a frame may hold; narrow the region's bounds or raise its "
        "pixel_km",
        window.columns, window.rows));
  }
  return window;
}

imagery::Grid north_up(imagery::Grid grid) {
  grid.first = grid.angles(
      {grid.step.x < 0 ? grid.columns - 1.0 : 0.0, grid.step.y > 0 ? grid.rows - 1.0 : 0.0});
  grid.step = {std::abs(grid.step.x), -std::abs(grid.step.y)};
  return grid;
}

/// Takes a window of a file to planetary reflectance. Each row is unpacked, binned and divided by
/// the sun while it is in the cache.
class WindowDecoder {
 public:
  /// `window` is in pixels of the binned image, and `sweep` in the order of the file's rows.
  WindowDecoder(const ScanLayout& layout, int factor, const imagery::Window& window, Time time,
                Duration sweep)
      : numbers_(layout.image, BlockReader::Content::kNumbers),
        packing_(read_packing(layout, numbers_.depth())),
        factor_(factor),
        window_(window),
        grid_(layout.grid.binned(factor).cropped(window)),
        time_(time),
        sweep_(sweep),
        sunlight_(grid_, time),
        reflectance_(window.rows, window.columns, CV_32F) {
    if (layout.flags) flags_.emplace(*layout.flags, BlockReader::Content::kFlags);
  }

  void decode_into(Scan& scan) {
    const int height = stripe_rows();
    const int top = window_.row - window_.row % height;
    const int bottom = window_.row + window_.rows;
    parallel_for((bottom - top + height - 1) / height, [&](std::size_t stripe) {
      const int begin = top + static_cast<int>(stripe) * height;
      decode_stripe(std::max(begin, window_.row), std::min(begin + height, bottom));
    });
    if (valid_ == 0) throw InputError("no pixel of the region has a usable value");
    scan.grid = north_up(grid_);
    scan.reflectance = reflectance_;
    scan.sweep = grid_.step.y > 0 ? -sweep_ : sweep_;
    scan.daylit_share = static_cast<double>(daylit_) / static_cast<double>(on_earth_);
    scan.valid_share = static_cast<double>(valid_) / static_cast<double>(on_earth_);
  }

 private:
  /// In binned rows: whole chunks and whole bins, unless that would hold too much at once.
  [[nodiscard]] int stripe_rows() const {
    constexpr int kLeast = 32;
    constexpr std::int64_t kMostPixels = 32 << 20;
    const std::int64_t whole = std::lcm<std::int64_t>(numbers_.chunk_rows(), factor_) / factor_;
    const std::int64_t most = kMostPixels / (std::int64_t{window_.columns} * factor_ * factor_);
    return static_cast<int>(std::min((kLeast + whole - 1) / whole * whole, most + 1));
  }

  void decode_stripe(int begin, int end) {
    const cv::Rect block(window_.column * factor_, begin * factor_, window_.columns * factor_,
                         (end - begin) * factor_);
    const cv::Mat numbers = numbers_.read(block);
    const cv::Mat flags = flags_ ? flags_->read(block) : cv::Mat(block.size(), CV_8U, 0.0);
    std::optional<imagery::Sunlight> own_sunlight;
    if (sweep_ != Duration{0}) {
      const int from_middle = (begin + end) / 2 - window_.row - window_.rows / 2;
      own_sunlight.emplace(grid_, time_ + sweep_ * from_middle / window_.rows);
    }
    std::vector<float> sums(block.width);
    std::vector<float> weights(block.width);
    std::vector<float> cos_zenith(window_.columns);
    for (int row = begin; row < end; ++row) {
      std::ranges::fill(sums, 0);
      std::ranges::fill(weights, 0);
      for (int line = (row - begin) * factor_; line < (row - begin + 1) * factor_; ++line) {
        accumulate(numbers, flags, line, sums.data(), weights.data());
      }
      const int index = row - window_.row;
      auto* out = reflectance_.ptr<float>(grid_.step.y > 0 ? window_.rows - 1 - index : index);
      kernels::bin(sums.data(), weights.data(), factor_, window_.columns, out);
      (own_sunlight ? *own_sunlight : sunlight_).cos_zenith(index, cos_zenith);
      const kernels::Tally tally = kernels::divide_by_sun(
          cos_zenith.data(), imagery::kLowestCosZenith, window_.columns, out);
      if (grid_.step.x < 0) std::reverse(out, out + window_.columns);
      on_earth_ += tally.on_earth;
      valid_ += tally.valid;
      daylit_ += tally.daylit;
    }
  }

  void accumulate(const cv::Mat& numbers, const cv::Mat& flags, int line, float* sums,
                  float* weights) const {
    const auto add = [&](const auto* row) {
      kernels::accumulate(row, flags.ptr(line), kWorstUsableFlag, packing_, numbers.cols, sums,
                          weights);
    };
    switch (numbers.depth()) {
      case CV_16U:
        return add(numbers.ptr<std::uint16_t>(line));
      case CV_16S:
        return add(numbers.ptr<std::int16_t>(line));
      default:
        return add(numbers.ptr<float>(line));
    }
  }

  BlockReader numbers_;
  std::optional<BlockReader> flags_;
  kernels::Packing packing_;
  int factor_;
  imagery::Window window_;
  imagery::Grid grid_;  ///< In the file's order; `reflectance_` has north up.
  Time time_;
  Duration sweep_;
  imagery::Sunlight sunlight_;
  cv::Mat reflectance_;
  std::atomic<std::size_t> on_earth_ = 0;
  std::atomic<std::size_t> valid_ = 0;
  std::atomic<std::size_t> daylit_ = 0;
};

}  // namespace

Scan read_scan(const std::filesystem::path& path, const ScanOptions& options) try {
  const hdf5::File file(path);
  const ScanLayout layout = read_layout(file);
  const int factor = std::clamp<int>(std::lround(options.pixel_km / layout.grid.nadir_pixel_km()),
                                     1, std::min(layout.grid.columns, layout.grid.rows));
  const imagery::Grid binned = layout.grid.binned(factor);
  const imagery::Window window = choose_window(binned, options);

  const Duration sweep = layout.last_row_time - layout.first_row_time;
  Scan scan{.identity = layout.identity,
            .time = layout.first_row_time + sweep * (window.row + window.rows / 2) / binned.rows};
  const Duration own_sweep = window.is_vast() ? sweep * window.rows / binned.rows : Duration{0};
  WindowDecoder(layout, factor, window, scan.time, own_sweep).decode_into(scan);
  return scan;
} catch (const InputError& error) {
  throw InputError(fmt::format("{}: {}", path.string(), error.what()));
}

}  // namespace pampero::formats
