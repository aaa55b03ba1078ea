#include "tools/bench_recipe/recipe.h"

#include <netcdf.h>
#include <opencv2/imgproc.hpp>
#include <opencv2/video/tracking.hpp>

#include "core/error.h"
#include "formats/scans/read_scan.h"
#include "formats/scans/scan_layout.h"
#include "imagery/sunlight.h"
#include "motion/scan_pair.h"
#include "sources/scans/scans.h"

namespace pampero::bench_images {
namespace {

cv::Mat read_plainly(const std::string& path) {
  const imagery::Grid grid = formats::read_layout(formats::hdf5::File(path)).grid;
  cv::Mat_<short> counts(grid.rows, grid.columns);
  int file = 0;
  int variable = 0;
  float scale = 0;
  require(nc_open(path.c_str(), NC_NOWRITE, &file) == NC_NOERR &&
              nc_inq_varid(file, "CMI", &variable) == NC_NOERR &&
              nc_get_att_float(file, variable, "scale_factor", &scale) == NC_NOERR &&
              nc_get_var_short(file, variable, counts[0]) == NC_NOERR && nc_close(file) == NC_NOERR,
          "a simulated scan can be read");
  cv::Mat factor;
  counts.convertTo(factor, CV_32F, scale);
  cv::resize(factor, factor, {}, 0.5, 0.5, cv::INTER_AREA);
  return factor /
         cv::max(imagery::cos_zenith(grid.binned(2), formats::identify_scan(path).start), 0.1);
}

void forecast_plainly(const cv::Mat& older, const cv::Mat& newer) {
  cv::Mat_<cv::Vec2f> sources;
  cv::calcOpticalFlowFarneback(motion::grey_levels(older), motion::grey_levels(newer), sources,
                               0.39872, 4, 22, 3, 5, 0.848, 0);
  sources.forEach([](cv::Vec2f& flow, const int* at) { flow = cv::Vec2f(at[1], at[0]) - flow; });
  cv::Mat still;
  cv::blur(newer, still, {10, 10});
  cv::Mat moved = newer.clone();
  cv::Mat next;
  cv::Mat blurred;
  cv::Mat blend;
  for (int step = 0; step < 24; ++step) {
    cv::remap(moved, next, sources, cv::noArray(), cv::INTER_LINEAR, cv::BORDER_REPLICATE);
    std::swap(moved, next);
    cv::blur(moved, blurred, {10, 10});
    cv::addWeighted(moved, 0.3, blurred, 0.5, 0, blend);
    cv::scaleAdd(still, 0.2, blend, blend);
  }
}

}  // namespace

Measurement run_plain_recipe(const std::filesystem::path& configuration) {
  const auto scans = sources::list_scans(config::load(configuration).regions.at(0));
  cv::Mat older = read_plainly(scans.at(0).path());
  std::vector<Measurement> measurements;
  for (int i = 1; i <= 3; ++i) {
    measurements.push_back({cost_of([&] {
      const cv::Mat newer = read_plainly(scans.at(i).path());
      forecast_plainly(std::exchange(older, newer), newer);
    })});
  }
  return median(measurements);
}

}  // namespace pampero::bench_images
