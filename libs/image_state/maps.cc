#include "image_state/maps.h"

#include "image_state/rasters.h"
#include "image_state/runs.h"
#include "nowcast/maps.h"
#include "service/codec.h"

namespace pampero::image_state {
namespace {

int bin_factor(const imagery::Grid& grid, const MapOptions& options) {
  if (options.longest_side <= 0) return 1;
  const int factor = (std::max(grid.columns, grid.rows) - 1) / options.longest_side + 1;
  return std::min({factor, grid.columns, grid.rows});
}

}  // namespace

imagery::Grid map_grid(const v1::Motion& motion, const MapOptions& options) {
  const imagery::Grid grid = from_proto(motion.frame().grid());
  return grid.binned(bin_factor(grid, options));
}

bool for_each_map(const config::Config& config, const store::Transaction& store,
                  const v1::Motion& motion, const MapOptions& options,
                  const std::function<void(const ForecastMap&)>& take) {
  const config::Region& region = config.region(motion.region());
  GroundModels grounds;
  const auto source = load_run_source(store, region, motion, grounds);
  if (!source) return false;
  const auto calibration =
      load_calibration(store, region, calibration_setting(region, motion.frame()));
  nowcast::Run run(source->scene, source->inputs, calibration.lessons, run_options(region));

  const auto sites = config.sites_in(region);
  nowcast::MapMaker maker(run, bin_factor(run.scene().grid(), options),
                          sites.empty() ? sun::Turbidity() : sites.front()->solar.turbidity);
  while (true) {
    const Time valid_time = service::from_proto(motion.frame().slot()) + run.lead();
    const nowcast::Maps maps = maker.draw(valid_time);
    take({valid_time, maps.reflectance, maps.ghi});
    if (run.lead() + region.step > region.horizon) return true;
    run.advance();
  }
}

}  // namespace pampero::image_state
