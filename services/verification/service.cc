#include "services/verification/service.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.h"
#include "service/codec.h"
#include "service/forecasts.h"
#include "service/score_sums.h"
#include "service/topics.h"
#include "services/verification/pairing.h"

namespace pampero::verification_service {
namespace {

/// Scans are never corrected days later, so forecasts with no meter to wait for close sooner.
constexpr Duration kLateScans = std::chrono::days{1};

/// Anyone may publish a forecast to have it scored, and one NaN would spoil a card for good.
void check_forecast(const v1::Forecast& forecast) {
  const auto finite = [](double value) { return std::isfinite(value); };
  const auto& levels = forecast.quantile_levels();
  bool sound = forecast.has_issue_time() && finite(forecast.capacity_mw()) &&
               std::ranges::all_of(levels, finite) && std::ranges::is_sorted(levels);
  Time previous = kDistantPast;
  for (const v1::Step& step : forecast.steps()) {
    const Time time = service::from_proto(step.valid_time());
    sound = sound && std::exchange(previous, time) < time &&
            finite(step.mean() + step.lower() + step.upper() + step.reference()) &&
            std::ranges::all_of(step.quantiles(), finite);
  }
  if (!sound) {
    throw InputError(
        fmt::format("forecast \"{}\" needs an issue time, finite numbers, and "
                    "ascending levels and valid times",
                    forecast.id()));
  }
}

class Verification final : public service::Handler {
 public:
  explicit Verification(const config::Config& config)
      : config_(config), subjects_(subjects_of(config)) {}

  [[nodiscard]] std::vector<std::string> topics() const override {
    std::vector<std::string> all{topics::kMeasurements, topics::kEstimates, topics::kImageErrors};
    all.insert(all.end(), topics::kForecasts.begin(), topics::kForecasts.end());
    return all;
  }

  void handle(const bus::Message& message, service::Context& context) override {
    if (message.topic == topics::kImageErrors) {
      add_image_errors(config_.region(message.key),
                       service::decode<v1::ImageErrors>(message.payload), context.store());
    } else if (message.topic == topics::kMeasurements || message.topic == topics::kEstimates) {
      const auto values = service::decode<v1::Measurements>(message.payload);
      Pairing pairing = pairing_for(subject(values.site()), context);
      pairing.add_values(
          message.topic == topics::kEstimates ? Source::kEstimates : Source::kMeasurements, values);
      pairing.save();
    } else {
      const auto forecast = service::decode<v1::Forecast>(message.payload);
      const Subject& about = subject(forecast.site());
      check_forecast(forecast);
      if (!about.can_verify(forecast.variable())) return;
      Pairing pairing = pairing_for(about, context);
      pairing.add_forecast(forecast);
      pairing.save();
    }
  }

 private:
  [[nodiscard]] const Subject& subject(const std::string& id) const {
    const auto found = subjects_.find(id);
    if (found != subjects_.end()) return found->second;
    throw InputError(fmt::format("there is no site or portfolio \"{}\" in the configuration", id));
  }

  [[nodiscard]] Pairing pairing_for(const Subject& about, service::Context& context) const {
    const config::Region* region = config_.find_region(about.site.region);
    const bool has_meter = about.is_portfolio || about.site.measurements;
    return {context.store(), about, region != nullptr ? region->step : about.site.step,
            has_meter ? config_.late_measurements : kLateScans};
  }

  static void add_image_errors(const config::Region& region, const v1::ImageErrors& errors,
                               store::Transaction& store) {
    const Time slot = service::from_proto(errors.valid_time());
    const std::string counted = store::key(
        {"counted", errors.subject(), service::variable_name(errors.variable()), errors.method()});
    // A region's scans are handled in order, so a slot that is not the newest is a repeat.
    if (const auto newest = store.latest(counted); newest && slot <= newest->time) return;
    store.drop_before(counted, slot);
    store.append(counted, slot, "");

    Ledger ledger(store, region.id);
    ledger
        .change({errors.subject(), {errors.variable(), v1::TRUTH_SATELLITE}, errors.method()}, slot)
        .merge(service::from_proto(errors.sums()));
    ledger.save();
  }

  const config::Config& config_;
  Subjects subjects_;
};

}  // namespace

std::unique_ptr<service::Handler> make_handler(const config::Config& config) {
  return std::make_unique<Verification>(config);
}

}  // namespace pampero::verification_service
