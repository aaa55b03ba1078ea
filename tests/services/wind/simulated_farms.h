#pragma once

#include <fmt/core.h>

#include <array>
#include <cmath>

#include "core/random.h"
#include "history/history.h"
#include "pampero/v1/forecast.pb.h"
#include "service/ticks.h"
#include "service/topics.h"
#include "services/portfolio/service.h"
#include "services/wind/service.h"
#include "tests/harness/harness.h"

namespace pampero::wind_service {

/// The simulated days count from 2024-01-01.
inline Time hour(int hours) { return Time{std::chrono::days{19'723} + std::chrono::hours{hours}}; }
inline Time day(int days) { return hour(24 * days); }

/// Farms "a" and "b" of 100 MW, with a weather run of 48 hours each midnight. The runs' errors
/// last for hours, and are correlated by 0.8 between the farms.
class SimulatedFarms {
 public:
  static constexpr int kDays = 420;
  static constexpr std::array kIds{"a", "b"};

  /// `keys` are added to each farm, and `rest` to the configuration.
  explicit SimulatedFarms(const std::string& keys, std::size_t farms = 1,
                          const std::string& rest = "", bool weather = true, std::uint64_t seed = 1)
      : harness(yaml(keys, farms, weather) + rest, {make_handler, portfolio_service::make_handler}),
        farms_(farms) {
    Random random(seed);
    std::array<double, 6> states{};
    for (int i = 0; i < 24 * kDays; ++i) {
      for (double& state : states) state = 0.9 * state + std::sqrt(1 - 0.81) * random.normal();
      for (std::size_t farm = 0; farm < kIds.size(); ++farm) {
        const double forecast = std::abs(8 + 2.5 * states[0] + states[1 + farm]);
        const double error = 1.2 * (std::sqrt(0.8) * states[3] + std::sqrt(0.2) * states[4 + farm]);
        forecast_[farm].push_back(forecast);
        speed_[farm].push_back(std::abs(forecast + error));
      }
    }
  }

  static double curve_mw(double speed) { return 100 / (1 + std::exp(0.6 * (8 - speed))); }

  [[nodiscard]] double power_mw(std::size_t farm, Time time) const {
    return curve_mw(speed_[farm].at((time - hour(0)) / std::chrono::hours{1}));
  }

  [[nodiscard]] v1::WeatherRun run(int days, std::size_t farm = 0) const {
    Table table;
    for (int i = 24 * days + 1; i <= 24 * days + 48; ++i) {
      table.time.push_back(hour(i));
      table.issue_time.push_back(day(days));
      table.columns["wind_speed"].push_back(forecast_[farm].at(i));
    }
    return history::to_weather_runs(kIds[farm], table).front();
  }

  /// Those stamped in (first_hour, last_hour].
  [[nodiscard]] v1::Measurements readings(int first_hour, int last_hour,
                                          std::size_t farm = 0) const {
    Table table;
    for (int i = first_hour + 1; i <= last_hour; ++i) {
      table.time.push_back(hour(i));
      table.columns["power"].push_back(power_mw(farm, hour(i)));
      if (anemometer) table.columns["wind_speed"].push_back(speed_[farm][i]);
    }
    return history::to_measurements(kIds[farm], table);
  }

  /// Puts the runs and readings of days [first, last) into the history, unseen by the services.
  void record(int first, int last) {
    store::Transaction store(harness.store());
    for (std::size_t farm = 0; farm < farms_; ++farm) {
      history::record_measurements(store, harness.config().sites[farm],
                                   readings(24 * first, 24 * last, farm));
      for (int i = first; i < last; ++i)
        history::record_weather(store, harness.config().sites[farm], run(i, farm), kDistantFuture);
    }
    store.commit(day(last));
  }

  /// These give the forecasts that follow.
  std::vector<v1::Forecast> send(const v1::WeatherRun& run) {
    return send(topics::kWeather, run.site(), run, service::from_proto(run.issue_time()));
  }
  std::vector<v1::Forecast> send(const v1::Measurements& rows) {
    return send(topics::kMeasurements, rows.site(), rows, day(kDays));
  }
  std::vector<v1::Forecast> tick(Time time, const std::string& subject = "a") {
    return send(topics::kTicks, subject, service::make_tick(subject, time), time);
  }

  std::vector<v1::Forecast> revise(Time time) {
    return send(topics::kRevisions, "a", service::make_tick("a", time), time);
  }

  testing::Harness harness;
  bool anemometer = true;

 private:
  static std::string yaml(const std::string& keys, std::size_t farms, bool weather) {
    std::string text = "sites:\n";
    for (std::size_t farm = 0; farm < farms; ++farm) {
      text += fmt::format("- {{id: {}, kind: wind, capacity_mw: 100, measurements: live, {}{}}}\n",
                          kIds[farm], weather ? "weather: live, " : "", keys);
    }
    return text;
  }

  std::vector<v1::Forecast> send(const char* topic, const std::string& key,
                                 const google::protobuf::MessageLite& message, Time now) {
    harness.send(topic, key, message, now);
    return harness.take_last_editions(topics::kPowerForecasts);
  }

  std::size_t farms_;
  std::array<std::vector<double>, 2> forecast_;
  std::array<std::vector<double>, 2> speed_;
};

}  // namespace pampero::wind_service
