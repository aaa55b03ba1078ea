#include "config/nowcast.h"

#include "config/section.h"

namespace pampero::config {
namespace {

void read_block_matching(Section& section, Nowcast& settings) {
  motion::BlockOptions& blocks = settings.blocks;
  blocks.grid_px = section.integer("grid_px", {4, 500}).value_or(blocks.grid_px);
  blocks.cell_px = section.integer("cell_px", {4, 500}).value_or(blocks.cell_px);
  blocks.search_px = section.integer("search_px", {4, 1000}).value_or(blocks.search_px);
  blocks.step_px = section.integer("step_px", {1, 100}).value_or(blocks.step_px);
  if (blocks.search_px < blocks.cell_px + 2 * blocks.step_px) {
    section.fail("search_px", "no shift fits in it; make it at least cell_px plus twice step_px");
  }
  if (section.choice("extrapolation", {"backward", "forward"}) == "forward") {
    settings.run.direction = nowcast::Direction::kForward;
  }
  section.finish();
}

}  // namespace

Nowcast read_nowcast(Section& region) {
  using nowcast::IrradianceModel;
  Nowcast settings;
  settings.max_scan_gap =
      region.duration("max_scan_gap", std::chrono::minutes{1}, std::chrono::days{1});
  if (const auto name = region.choice("irradiance_model", {"heliosat", "cim-esra", "jpt-v2"})) {
    settings.run.irradiance = *name == "heliosat"   ? IrradianceModel::kHeliosat
                              : *name == "cim-esra" ? IrradianceModel::kCimEsra
                                                    : IrradianceModel::kJptV2;
  }
  settings.run.cloud_height_km =
      region.number("cloud_height_km", {0, 15}).value_or(settings.run.cloud_height_km);
  settings.fitted_blend = region.choice("blend_weights", {"fitted", "published"}) != "published";
  if (auto section = region.section("block_matching")) read_block_matching(*section, settings);
  return settings;
}

}  // namespace pampero::config
