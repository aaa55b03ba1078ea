#include <gmock/gmock.h>

#include <future>
#include <thread>

#include "live/runner.h"
#include "live/stored_bus.h"
#include "tests/services/wind/simulated_farms.h"

namespace pampero::wind_service {
namespace {

/// A fitter that does not start until it is let go.
class HeldUp final : public service::Handler {
 public:
  explicit HeldUp(std::unique_ptr<service::Handler> fitter) : fitter_(std::move(fitter)) {}

  [[nodiscard]] std::vector<std::string> topics() const override { return fitter_->topics(); }

  void handle(const bus::Message& message, service::Context& context) override {
    if (!std::exchange(was_asked_, true)) {
      asked.set_value();
      let_go.get_future().wait();
    }
    fitter_->handle(message, context);
  }

  std::promise<void> asked;
  std::promise<void> let_go;

 private:
  std::unique_ptr<service::Handler> fitter_;
  bool was_asked_ = false;
};

TEST(Fitting, AFitThatIsHeldUpDelaysNoForecast) {
  constexpr std::chrono::milliseconds kWait{20};
  SimulatedFarms farms("method: power-curve, power_curve: {speed_ms: [3, 13], power_mw: [0, 100]}");
  farms.record(0, 20);
  const live::Clock clock;
  live::Metrics metrics;
  live::Health health;
  const auto bus = live::make_stored_bus(farms.harness.store(), clock);
  const live::Ports ports{*bus, farms.harness.store(), clock, metrics, health};
  const auto forecasts = bus->subscribe("test", {topics::kPowerForecasts});

  auto handler = make_handler(farms.harness.config());
  auto held = std::make_unique<HeldUp>(handler->make_fitter());
  HeldUp& fit = *held;
  live::Runner forecaster({"wind", "wind"}, std::move(handler), ports);
  live::Runner fitter({"wind", "wind.fits"}, std::move(held), ports);
  forecaster.subscribe();
  fitter.subscribe();
  const std::jthread fitting([&](const std::stop_token& stop) {
    while (!stop.stop_requested()) fitter.step(kWait);
  });
  const auto next_forecast = [&] {
    while (true) {
      forecaster.step(kWait);
      for (const auto& message : forecasts->poll(1, {}))
        return service::decode<v1::Forecast>(message.payload);
    }
  };

  bus->publish({{topics::kWeather, "a", farms.run(20).SerializeAsString()}});
  EXPECT_THAT(next_forecast().fallback_reason(), ::testing::HasSubstr("configured power curve"));
  fit.asked.get_future().wait();
  for (int hours = 481; hours <= 483; ++hours) {
    bus->publish(
        {{topics::kMeasurements, "a", farms.readings(hours - 1, hours).SerializeAsString()}});
    const v1::Forecast meanwhile = next_forecast();
    EXPECT_EQ(service::from_proto(meanwhile.issue_time()), hour(hours));
    EXPECT_EQ(meanwhile.model_version(), "");
  }

  fit.let_go.set_value();
  const v1::Forecast revised = next_forecast();
  EXPECT_EQ(service::from_proto(revised.issue_time()), hour(483));
  EXPECT_EQ(revised.fallback_reason(), "");
}

TEST(Fitting, WhatTheCalibratorHasLearnedSurvivesARestart) {
  SimulatedFarms farms("horizon: 6h");
  farms.record(0, 16);
  farms.send(farms.run(16));
  const auto first_width = [](const v1::Forecast& one) {
    return one.steps(0).upper() - one.steps(0).lower();
  };
  v1::Forecast last;
  for (int hours = 16 * 24 + 1; hours < 17 * 24; ++hours)
    last = farms.send(farms.readings(hours - 1, hours)).at(0);

  const auto after_restart = [&] {
    service::Context context(farms.harness.store(), day(SimulatedFarms::kDays));
    make_handler(farms.harness.config())
        ->handle({topics::kRevisions, "a", service::make_tick("a", day(0)).SerializeAsString()},
                 context);
    return service::decode<v1::Forecast>(context.take_outputs().at(0).payload);
  };
  EXPECT_EQ(after_restart().SerializeAsString(), last.SerializeAsString());

  store::Transaction store(farms.harness.store());
  store.drop_before("track/a/power", kDistantFuture);
  store.commit(day(17));
  EXPECT_NE(first_width(after_restart()), first_width(last));
}

}  // namespace
}  // namespace pampero::wind_service
