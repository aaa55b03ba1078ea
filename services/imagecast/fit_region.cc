#include "services/imagecast/fit_region.h"

#include <fmt/core.h>

#include "image_state/motions.h"
#include "image_state/rasters.h"
#include "image_state/runs.h"
#include "services/imagecast/ground_history.h"

namespace pampero::imagecast_service {
namespace {

void add_cells(v1::ReportTable& table, std::initializer_list<std::string> cells) {
  table.add_rows()->mutable_cells()->Add(cells.begin(), cells.end());
}

void report_blend(const config::Region& region, const nowcast::Calibration& calibration,
                  v1::FitSection& section) {
  const nowcast::BlendTable fitted = nowcast::fitted_blend(calibration, region.step);
  if (fitted == nowcast::published_blend()) {
    section.add_notes("The blend keeps its published weights: a lead needs 24 verified scans.");
    return;
  }
  v1::ReportTable& table = *section.add_tables();
  table.set_title("Blend weights");
  for (const char* name : {"lead", "moved", "moved, smoothed", "still, smoothed"}) {
    table.add_columns(name);
  }
  for (const auto& [lead, weights] : fitted) {
    add_cells(table, {format_duration(lead), fmt::format("{:.3f}", weights.moved),
                      fmt::format("{:.3f}", weights.smoothed),
                      fmt::format("{:.3f}", 1 - weights.moved - weights.smoothed)});
  }
}

void report_lessons(const config::Region& region, const nowcast::Calibration& calibration,
                    double pixel_km, v1::FitSection& section) {
  section.add_notes(fmt::format(
      "Clouds change {:.2f} times as fast as by default; the thickest has a reflectance of {:.2f}.",
      nowcast::Lessons(calibration, image_state::run_options(region), pixel_km).habits().pace,
      nowcast::cloud_reflectance(calibration)));
  if (calibration.leads.empty()) return;
  v1::ReportTable& table = *section.add_tables();
  table.set_title("What each lead has learned from");
  table.add_columns("lead");
  table.add_columns("whole scans remembered");
  for (const auto& [steps, record] : calibration.leads) {
    add_cells(table, {format_duration(steps * region.step), fmt::format("{:.1f}", record.scans)});
  }
}

}  // namespace

v1::FitSection fit_region(const config::Region& region, service::Context& context,
                          image_state::GroundModels& grounds) {
  v1::FitSection section;
  section.set_subject(region.id);
  section.set_title("clouds and ground");
  store::Transaction& store = context.store();
  const auto motion = image_state::latest_motion(store, region.id);
  const auto calibration = image_state::load_calibration(store, region, std::nullopt);
  if (!motion || calibration.learned_until == kDistantPast) {
    section.add_notes("There is no earlier scan by daylight, so the region starts from defaults.");
    return section;
  }
  image_state::save_fitted_calibration(store, region, calibration, context.now());
  const Method method = image_state::run_options(region).method;
  if (method == Method::kFarnebackBlend) report_blend(region, calibration.lessons, section);
  if (method == Method::kAuto) {
    report_lessons(region, calibration.lessons,
                   image_state::from_proto(motion->frame().grid()).nadir_pixel_km(), section);
  }

  GroundHistory history(store, region, grounds);
  section.add_notes(fmt::format(
      "The ground's brightness is fitted at {:.0f}% of the pixels, from {:.1f} hours of history. A "
      "pixel needs to be seen clear in three hours of the day.",
      100 * history.fit(context.now()), to_hours(history.span())));
  return section;
}

}  // namespace pampero::imagecast_service
