#include "models/calibrator_state.h"

namespace pampero::models {

v1::CalibratorState to_proto(const blend::Calibrator& calibrator) {
  v1::CalibratorState stored;
  for (const auto& [number, band] : calibrator.bands) {
    auto& added = *stored.add_bands();
    added.set_number(number);
    put_numbers(added.mutable_counts(), band.counts);
    added.set_too_narrow(band.too_narrow.excess);
    if (band.too_narrow.excess > 0)
      put_numbers(added.mutable_since_narrow(), band.too_narrow.since);
    added.set_too_wide(band.too_wide.excess);
    if (band.too_wide.excess > 0) put_numbers(added.mutable_since_wide(), band.too_wide.since);
    added.set_last_trial(to_seconds(band.last_trial));
  }
  for (const auto& trial : calibrator.trials) {
    auto& added = *stored.add_trials();
    added.set_valid_time(to_seconds(trial.valid_time));
    added.set_span(trial.span.count());
    added.set_band(trial.band);
    added.set_days(trial.days);
    put_numbers(added.mutable_quantiles(), trial.quantiles);
  }
  return stored;
}

void restore(const v1::CalibratorState& stored, blend::Calibrator& calibrator) {
  for (const auto& each : stored.bands()) {
    blend::Calibrator::Band& band = calibrator.bands[each.number()];
    get_numbers(each.counts(), band.counts);
    band.too_narrow.excess = each.too_narrow();
    if (each.too_narrow() > 0) get_numbers(each.since_narrow(), band.too_narrow.since);
    band.too_wide.excess = each.too_wide();
    if (each.too_wide() > 0) get_numbers(each.since_wide(), band.too_wide.since);
    band.last_trial = from_seconds(each.last_trial());
  }
  for (const auto& each : stored.trials()) {
    auto& trial = calibrator.trials.emplace_back(from_seconds(each.valid_time()),
                                                 Duration{each.span()}, each.band(), each.days());
    get_numbers(each.quantiles(), trial.quantiles);
  }
}

}  // namespace pampero::models
