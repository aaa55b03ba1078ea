#include "services/wind/message.h"

#include <absl/time/time.h>

#include <utility>

#include "chain/plant.h"
#include "service/codec.h"
#include "service/forecasts.h"

namespace pampero::wind_service {
namespace {

std::int64_t ramp_window(const config::Site& site) {
  return std::max<std::int64_t>(site.wind.ramp_window / site.step, 1);
}

/// `track` is null unless the farm is sound and whole.
void add_paths_and_ramps(const config::Site& site, const wind::Paths& paths, std::size_t at,
                         chain::Track* track, v1::Step& step) {
  const std::size_t count = std::min<std::size_t>(site.wind.paths, paths[at].size());
  for (const double share : std::span(paths[at]).first(count)) {
    step.add_paths(static_cast<float>(share * site.capacity_mw));
  }
  auto [up, down] = wind::ramp_probabilities(paths, at, ramp_window(site), site.wind.ramp_share);
  if (is_missing(up)) return;
  if (track != nullptr) {
    // The first steps look back over less than the window.
    if (std::cmp_greater_equal(at, ramp_window(site))) {
      track->ramps_up.expect(up, service::from_proto(step.valid_time()));
      track->ramps_down.expect(down, service::from_proto(step.valid_time()));
    }
    up = track->ramps_up.calibrated(up);
    down = track->ramps_down.calibrated(down);
  }
  step.set_ramp_up_probability(up);
  step.set_ramp_down_probability(down);
}

/// `power` is the mean over the day, as a share of the capacity.
void add_day_energy(const chain::Occasion& occasion, Time start, Time end, Distribution power,
                    chain::Track* track, v1::Forecast& forecast) {
  if (track != nullptr && end - start >= std::chrono::hours{12}) {
    const blend::Calibrator::Target target{end, end - start, end - occasion.moment.issue_time,
                                           true};
    if (end - start >= std::chrono::hours{20}) track->calibrator.expect(power, target);
    power = track->calibrator.calibrated(power, target).within(0, 1);
  }
  const double most = occasion.site->capacity_mw * to_hours(end - start);
  const auto& levels = forecast.quantile_levels();
  const Prediction cut =
      Cutter(std::span(levels.data(), levels.size())).cut(power.times(most), 0, most);
  v1::Energy& energy = *forecast.add_day_energies();
  *energy.mutable_start_time() = service::to_proto(start);
  *energy.mutable_end_time() = service::to_proto(end);
  energy.set_mean(cut.mean);
  energy.set_lower(cut.lower);
  energy.set_upper(cut.upper);
  energy.mutable_quantiles()->Assign(cut.quantiles.begin(), cut.quantiles.end());
}

/// One for each stretch of steps with paths that start on the same day.
void add_day_energies(const chain::Occasion& occasion, std::span<const Distribution> steps,
                      const wind::Paths& paths, chain::Track* track, v1::Forecast& forecast) {
  const config::Site& site = *occasion.site;
  absl::TimeZone zone;
  absl::LoadTimeZone(site.wind.energy_time_zone, &zone);
  const auto start_of = [&](std::size_t step) {
    return occasion.origin + site.step * std::int64_t(step);
  };
  const auto day_of = [&](std::size_t step) {
    return absl::ToCivilDay(absl::FromUnixSeconds(to_seconds(start_of(step))), zone);
  };

  for (std::size_t begin = 0; begin < paths.size();) {
    std::size_t end = begin;
    double mean = 0;
    for (; end < paths.size() && !paths[end].empty() && day_of(end) == day_of(begin); ++end) {
      mean += steps[end].mean;
    }
    if (end > begin) {
      Distribution sum = wind::sum_over(std::span(paths).subspan(begin, end - begin));
      sum.mean = mean;
      add_day_energy(occasion, start_of(begin), start_of(end),
                     sum.times(1 / static_cast<double>(end - begin)), track, forecast);
    }
    begin = std::max(end, begin + 1);
  }
}

}  // namespace

void add_outlook(const chain::Occasion& occasion, const FarmModel& model,
                 const wind::Outlook& outlook, const Finishing& finishing, v1::Forecast& forecast) {
  const config::Site& site = *occasion.site;
  const auto& [track, available] = finishing;
  if (!model.model.references.empty())
    forecast.set_reference_method(std::string(name_of(Method::kNielsen)));
  if (outlook.weather_time) service::add_input(forecast, "weather", *outlook.weather_time);
  if (outlook.reading_time) service::add_input(forecast, "measurements", *outlook.reading_time);
  for (const auto& reason : outlook.fallbacks) service::add_fallback(forecast, reason);

  const double share = track != nullptr ? chain::working_share(*track) : 1;
  std::vector<Distribution> steps = outlook.steps;
  std::vector<v1::Step*> added(steps.size());
  for (std::size_t i = 0; i < steps.size(); ++i) {
    if (is_missing(steps[i].mean)) continue;
    const Time time = occasion.origin + site.step * std::int64_t(i + 1);
    if (track != nullptr) steps[i] = chain::finish(*track, occasion, time, steps[i], 1);
    added[i] = service::add_distribution(forecast, time, steps[i].times(site.capacity_mw),
                                         outlook.reference[i].mean * share * site.capacity_mw);
    added[i]->set_potential(site.capacity_mw *
                            std::clamp(outlook.steps[i].mean * std::max(share, 1.0), 0.0, 1.0));
    if (available != nullptr) steps[i] = steps[i].times(available->share(time));
  }
  if (available != nullptr) chain::apply_availability(*available, forecast);
  if (forecast.quantile_levels().empty()) return;

  if (model.path_levels.size() < steps.size()) {
    model.path_levels = wind::path_levels(model.model.day_scores, steps.size(), site.step);
  }
  const auto paths = wind::make_paths(steps, model.path_levels, occasion.moment.issue_time);
  chain::Track* if_sound =
      share == 1 && (available == nullptr || available->is_whole()) ? track : nullptr;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    if (added[i] != nullptr) add_paths_and_ramps(site, paths, i, if_sound, *added[i]);
  }
  forecast.mutable_ramp()->set_change_mw(site.wind.ramp_share * site.capacity_mw);
  *forecast.mutable_ramp()->mutable_window() = service::to_proto(site.step * ramp_window(site));
  add_day_energies(occasion, steps, paths, if_sound, forecast);
}

void verify_ramps(const config::Site& site, const wind::Readings& readings, chain::Track& track) {
  for (const double sign : {1.0, -1.0}) {
    const auto happened = [&](Time time) {
      double most = 0;
      for (std::int64_t back = 1; back <= ramp_window(site); ++back) {
        const double change =
            sign * (readings.power_at(time) - readings.power_at(time - back * site.step));
        if (is_missing(change)) return kMissing;
        most = std::max(most, change);
      }
      return most >= site.wind.ramp_share ? 1.0 : 0.0;
    };
    (sign > 0 ? track.ramps_up : track.ramps_down).verify(happened, site.step, readings.first);
  }
}

}  // namespace pampero::wind_service
