#include "history/recent.h"

namespace pampero::history {
namespace {

Recent read_back(const store::Transaction& store, const Meter& meter, const Moment& moment,
                 Time origin, std::int64_t steps_back) {
  const config::Site& site = meter.site();
  const Time first = origin - steps_back * site.step;
  Recent recent{.series = meter.read(store, first, moment.issue_time + site.horizon,
                                     moment.readings_until(site)),
                .origin = static_cast<std::size_t>(steps_back)};
  for (std::size_t place = 0; place < recent.series.size(); ++place) {
    const station::Sample& sample = recent.series[place];
    if (place > recent.origin) {
      if (sample.clear > 0) recent.targets.push_back(place);
      continue;
    }
    if (!is_missing(sample.value)) recent.newest_value = place;
    if (sample.has_index()) recent.newest_index = place;
  }
  return recent;
}

}  // namespace

Recent read_recent(const store::Transaction& store, const Meter& meter, const Moment& moment,
                   Time origin) {
  const config::Site& site = meter.site();
  if (!site.measurements) return read_back(store, meter, moment, origin, 0);
  const std::size_t memory = station::memory(site.step);
  // What is learned from the weather looks at the errors of the last day.
  const std::int64_t least = site.weather ? std::chrono::hours{26} / site.step : 0;
  Recent recent = read_back(store, meter, moment, origin, std::max<std::int64_t>(memory, least));
  const std::int64_t most = station::lookback(site.step) / site.step;
  if (most > least && !recent.targets.empty() &&
      recent.series.readings(recent.origin, memory).size() < memory) {
    recent = read_back(store, meter, moment, origin, most);
  }
  // Many loggers keep no rows with the sun lower than this. A scan does not wait for the meter.
  constexpr double kSunWellUp = 0.25;
  const Duration behind = moment.issue_time - moment.readings_until(site);
  const std::size_t may_lag =
      (site.region.empty() ? 0 : 1) + (behind + site.step - Duration{1}) / site.step;
  recent.interrupted = recent.series.daylight_steps(recent.newest_value.value_or(0), recent.origin,
                                                    kSunWellUp) > may_lag;
  return recent;
}

}  // namespace pampero::history
