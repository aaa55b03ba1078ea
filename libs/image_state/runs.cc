#include "image_state/runs.h"

#include "image_state/motions.h"
#include "image_state/rasters.h"
#include "service/codec.h"

namespace pampero::image_state {
namespace {

cv::Mat load_change(const store::Transaction& store, const v1::Motion& motion, cv::Size scan) {
  const v1::Raster& change = motion.change();
  const bool fits = change.channels() == 2 && change.columns() == (scan.width + 1) / 2 &&
                    change.rows() == (scan.height + 1) / 2;
  return fits ? get_raster(store, change).value_or(cv::Mat()) : cv::Mat();
}

}  // namespace

nowcast::RunOptions run_options(const config::Region& region) {
  nowcast::RunOptions options = region.nowcast.run;
  options.method = parse_method(region.method).value();
  options.step = region.step;
  options.reach = ceil_to(Time{std::max(options.reach, region.horizon)}, region.step) - Time{};
  return options;
}

std::optional<RunSource> load_run_source(const store::Transaction& store,
                                         const config::Region& region, const v1::Motion& motion,
                                         GroundModels& grounds) {
  const v1::Frame& frame = motion.frame();
  const auto reflectance = frame.daylit_share() > 0 ? load_reflectance(store, frame) : std::nullopt;
  if (!reflectance) return std::nullopt;
  const imagery::Grid grid = from_proto(frame.grid());
  const GroundModels::Found ground =
      grounds.find(store, region.id, nowcast::ground_grid(grid), frame.band());
  RunSource source{.scene = {*reflectance, grid, service::from_proto(frame.scan_time()),
                             frame.daylit_share() >= 1},
                   .inputs = {.ground = ground.coefficients},
                   .ground_version = ground.version};
  if (motion.method() == region.method) {
    source.inputs.field = load_field(store, motion);
    source.inputs.change = load_change(store, motion, reflectance->size());
  }
  if (run_options(region).method == Method::kFarnebackBlend && region.nowcast.fitted_blend) {
    const auto fitted = load_fitted_calibration(store, region, calibration_setting(region, frame));
    source.inputs.blend = nowcast::fitted_blend(fitted.lessons, region.step);
    if (source.inputs.blend != nowcast::published_blend()) {
      source.blend_version = fitted.model_version;
    }
  }
  return source;
}

}  // namespace pampero::image_state
