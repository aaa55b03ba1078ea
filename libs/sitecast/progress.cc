#include "sitecast/progress.h"

#include <algorithm>

#include "history/history.h"
#include "pampero/v1/solar_models.pb.h"
#include "service/codec.h"
#include "service/forecasts.h"

namespace pampero::sitecast {

Progress::Progress(store::Transaction& store, const Meter& meter)
    : store_(store),
      key_(store::key({"progress", meter.site().id, service::variable_name(meter.variable())})) {
  if (const auto stored = service::load<v1::SiteProgress>(store, key_)) {
    last_run_ = service::from_proto(stored->last_run());
    last_row_ = service::from_proto(stored->last_row());
  }
}

void Progress::note_row(Time time) {
  if (time <= last_row_) return;
  last_row_ = time;
  save();
}

bool Progress::begin_run(Time issue_time) {
  if (issue_time <= last_run_) return false;
  last_run_ = issue_time;
  save();
  return true;
}

void Progress::save() {
  v1::SiteProgress stored;
  *stored.mutable_last_run() = service::to_proto(last_run_);
  *stored.mutable_last_row() = service::to_proto(last_row_);
  service::save(store_, key_, stored);
}

std::optional<Time> record_rows(store::Transaction& store, const config::Site& site,
                                const v1::Measurements& measurements, Time now) {
  history::record_measurements(store, site, measurements);
  Time newest = kDistantPast;
  for (const auto& row : measurements.rows()) {
    const Time time = service::from_proto(row.time());
    if (time <= now + std::chrono::days{1}) newest = std::max(newest, time);
  }
  if (newest == kDistantPast) return std::nullopt;
  // Rows at the site's own step keep their stamps, which in a half-hour zone are off the hour.
  const Duration interval = service::from_proto(measurements.interval());
  return interval == site.step || interval.count() == 0 ? newest : floor_to(newest, site.step);
}

bool starts_with_irradiance(const store::Transaction& store, const config::Site& site, Time time) {
  if (site.kind != config::SiteKind::kPv || !site.region.empty() || site.weather) return true;
  const Meter pyranometer(site, v1::VARIABLE_GHI);
  const Duration long_enough = std::max<Duration>(std::chrono::hours{3}, 3 * site.step);
  return pyranometer.reads(history::read_measurements(store, site, time - long_enough, time));
}

}  // namespace pampero::sitecast
