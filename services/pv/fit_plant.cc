#include "services/pv/fit_plant.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "history/meter.h"
#include "history/screening.h"
#include "pv/fit_response.h"
#include "quality/checks.h"
#include "services/pv/air.h"
#include "services/pv/measured_light.h"
#include "services/pv/plant_report.h"

namespace pampero::pv_service {
namespace {

using quality::Flag;

/// A plant's daytime records by one source of light, and what quality control makes of them.
struct PlantHistory {
  LightSource source;
  std::vector<pv::Record> records;
  quality::Flags flags;
  double clip_mw;

  [[nodiscard]] std::vector<pv::Record> good() const {
    std::vector<pv::Record> kept;
    for (std::size_t i = 0; i < records.size(); ++i) {
      if (flags.good(i)) kept.push_back(records[i]);
    }
    return kept;
  }
};

/// Whether the plant gave next to nothing in good light. With the light known, that can be told at
/// a lower sun than the meter alone allows.
bool is_off(const pv::Record& record, double capacity_mw) {
  constexpr double kGoodLight = 100;
  constexpr double kNextToNothing = 0.02;
  const double gti = record.light.total();
  return gti > kGoodLight && record.power < kNextToNothing * capacity_mw * gti / 1000;
}

PlantHistory screen_history(const config::Site& site, const Table& rows, LightSource source) {
  const auto sensor = history::screen(site, rows, source == LightSource::kGti ? "gti" : "ghi");
  std::vector<pv::Record> records;
  Table judged{.interval = site.step};
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const double power = rows.at("power", row);
    if (is_missing(power) || (source != LightSource::kSatellite && sensor[row] == Flag::kStuck)) {
      continue;
    }
    const pv::Exposure exposure = history::exposure_of(site, rows.time[row]);
    if (exposure.sky.clear.ghi <= 0) continue;
    const auto light = measured_light(rows, row, source, exposure);
    if (!light) continue;
    records.push_back(
        {rows.time[row], exposure, *light, measured_air(*site.location, rows, row), power});
    judged.time.push_back(rows.time[row]);
    judged.columns["power"].push_back(power);
    judged.columns["setpoint"].push_back(rows.at("setpoint", row));
    judged.columns["gti"].push_back(source == LightSource::kGti ? rows.at("gti", row)
                                                                : light->total());
  }

  auto flags = history::screen(site, judged, "power");
  std::vector<pv::Record> free_running;
  for (std::size_t i = 0; i < records.size(); ++i) {
    if (flags.good(i) || flags[i] == Flag::kStuck) free_running.push_back(records[i]);
  }
  const double clip_mw =
      std::min(pv::find_clipping(free_running).value_or(site.capacity_mw), site.capacity_mw);
  for (std::size_t i = 0; i < records.size(); ++i) {
    if (is_off(records[i], site.capacity_mw)) flags.raise(i, Flag::kOff);
  }
  quality::flag_outliers(judged.column("gti"), judged.column("power"), flags);
  return {source, std::move(records), std::move(flags), clip_mw};
}

bool is_enough(std::span<const pv::Record> records) {
  constexpr std::size_t kLeastRecords = 24;
  constexpr std::size_t kLeastDays = 3;
  std::set<Time> days;
  for (const pv::Record& record : records) {
    if (record.light.total() > 100) days.insert(floor_to(record.time, std::chrono::days{1}));
  }
  return records.size() >= kLeastRecords && days.size() >= kLeastDays;
}

/// By the best source that has enough, or else by the best that there is.
std::optional<PlantHistory> best_history(const config::Site& site, const Table& rows) {
  std::optional<PlantHistory> best;
  for (const auto source : {LightSource::kGti, LightSource::kGhi, LightSource::kSatellite}) {
    if (!rows.has(column_of(source))) continue;
    PlantHistory history = screen_history(site, rows, source);
    if (is_enough(history.good())) return history;
    if (!best) best = std::move(history);
  }
  return best;
}

PlantModel fit_models(const config::Site& site, std::span<const pv::Record> records,
                      double clip_mw) {
  std::vector<double> gti;
  std::vector<double> power;
  for (const pv::Record& record : records) {
    gti.push_back(record.light.total());
    power.push_back(record.power);
  }
  pv::Response start = site.solar.plant.response;
  start.clip_mw = clip_mw;
  return {pv::fit_response(records, site.step, start),
          pv::fit_quadratic(gti, power, site.capacity_mw).value()};
}

}  // namespace

Duration plant_history_span(const config::Site& site) {
  return std::min<Duration>(100'000 * site.step, std::chrono::days{731});
}

std::optional<PlantModel> fit_plant(const config::Site& site, const Table& rows,
                                    v1::FitReport* report) {
  if (!rows.has("power")) return std::nullopt;
  const auto history = best_history(site, rows);
  const auto records = history ? history->good() : std::vector<pv::Record>{};
  std::optional<PlantModel> model;
  if (is_enough(records)) model = fit_models(site, records, history->clip_mw);
  if (report == nullptr) return model;

  v1::FitSection& section = *report->add_sections();
  section.set_subject(site.id);
  section.set_title("PV plant");
  if (history) {
    history::count_removals(
        history->flags,
        std::array{Flag::kOutOfRange, Flag::kCurtailed, Flag::kStuck, Flag::kOff, Flag::kOutlier},
        section);
  }
  if (model) {
    section.add_notes(fmt::format("Fitted to {} daytime records of power and {}, from {} to {}.",
                                  records.size(), column_of(history->source),
                                  format_time(records.front().time),
                                  format_time(records.back().time)));
    describe_plant_fit(site, *model, records, report->brief(), section);
  } else {
    section.add_notes("A fit needs three days of power beside irradiance; the nameplate is used.");
  }
  check_nameplate(site, rows, model ? &*model : nullptr, section);
  return model;
}

}  // namespace pampero::pv_service
