#include <gtest/gtest.h>

#include <cmath>
#include <functional>

#include "station/ensemble.h"
#include "station/lstm_forecast.h"
#include "station/nar.h"
#include "station/references.h"
#include "tests/libs/station/simulated_station.h"

namespace pampero::station {
namespace {

using testing::simulated_station;

constexpr Duration kStep = std::chrono::minutes{30};
constexpr double kCorrelation = 0.7;
/// The least RMSE that any forecast of one step can have without the satellite.
const double kBestError = 0.2 * std::sqrt(1 - kCorrelation * kCorrelation);

/// The RMSE of the index one step ahead, with the sun up.
double error_of(const Series& series, const std::function<double(std::size_t)>& predict) {
  double squares = 0;
  double count = 0;
  for (std::size_t origin = 100; origin + 1 < series.size(); ++origin) {
    if (std::min(series[origin].cos_zenith, series[origin + 1].cos_zenith) < 0.2) continue;
    squares += std::pow(predict(origin) - series[origin + 1].index(), 2);
    ++count;
  }
  return std::sqrt(squares / count);
}

TEST(Persistence, PassesOverNightAndGapsButNotForEver) {
  Series series{.step = std::chrono::hours{1}, .samples = std::vector<Sample>(200)};
  series.samples[0] = {.value = 0.1, .clear = 0.5};
  series.samples[1] = {.value = 0.3, .clear = 0.5};
  series.samples[2] = {.clear = 0.5};
  EXPECT_DOUBLE_EQ(mean_index(series, 10), 0.6);
  EXPECT_DOUBLE_EQ(mean_index(series, 10, 6), 0.4);
  EXPECT_DOUBLE_EQ(mean_index(series, 0), 0.2);
  EXPECT_TRUE(is_missing(mean_index(series, 199)));
}

TEST(Cliper, FindsTheMeanAndTheCorrelations) {
  Series series = simulated_station(200, kStep, kCorrelation, 1);
  const References fitted = fit_references(series, 3).value();
  EXPECT_NEAR(fitted.mean, 0.7, 0.02);
  EXPECT_NEAR(fitted.correlations[0], 0.7, 0.03);
  EXPECT_NEAR(fitted.correlations[2], 0.343, 0.05);
  const std::size_t noon = 32;
  EXPECT_DOUBLE_EQ(
      fitted.cliper(series, noon, noon + 1),
      fitted.correlations[0] * series[noon].index() + (1 - fitted.correlations[0]) * fitted.mean);
  series.samples[noon].value = kMissing;
  EXPECT_EQ(fitted.cliper(series, noon, noon + 1), fitted.mean);
}

TEST(SmartPersistence, AveragesMoreWhereTheSkyIsNoisier) {
  EXPECT_EQ(fit_references(simulated_station(60, kStep, 0.98, 1), 1)->best_counts[0], 1);
  EXPECT_EQ(fit_references(simulated_station(60, kStep, 0, 1), 1)->best_counts[0], 6);
}

TEST(Nar, ComesNearTheBestErrorAndFeedsOnItsOwnOutputs) {
  const Series test = simulated_station(40, kStep, kCorrelation, 2);
  for (const bool bayesian : {true, false}) {
    const Nar nar =
        fit_nar(simulated_station(60, kStep, kCorrelation, 1), {.bayesian = bayesian}).value();
    const auto ahead = [&](std::size_t origin) {
      Series known = test;
      known.samples.resize(origin + 3);
      return nar.predict(known, origin);
    };
    EXPECT_LT(error_of(test, [&](std::size_t origin) { return ahead(origin)[0]; }),
              1.08 * kBestError);
    const auto two = ahead(32);
    EXPECT_DOUBLE_EQ(two[1], nar.network.predict(std::array{two[0], test[32].index()}));
  }
}

TEST(LstmForecaster, GainsFromTheSatelliteAndGoesOnWithoutIt) {
  const auto model =
      fit_lstm_forecaster(simulated_station(300, kStep, kCorrelation, 1, true), 1).value();
  const auto error = [&](bool with_satellite) {
    const Series test = simulated_station(30, kStep, kCorrelation, 2, with_satellite);
    return error_of(test, [&](std::size_t at) { return model.predict(test, at, at + 1); });
  };
  EXPECT_LT(error(true), 0.7 * kBestError);
  EXPECT_LT(error(false), 1.15 * kBestError);
}

TEST(Ensemble, ComesNearTheBestErrorWithQuantilesThatHold) {
  const std::array sites{simulated_station(60, kStep, kCorrelation, 1)};
  const Ensemble model = fit_ensemble(sites, 2).value().model;
  const Series test = simulated_station(60, kStep, kCorrelation, 2);
  double held = 0;
  double count = 0;
  const double error = error_of(test, [&](std::size_t origin) {
    const Distribution outlook = model.predict(test, 0, origin, std::array{origin + 1}).front();
    const double index = test[origin + 1].index();
    held += index >= outlook.low() && index <= outlook.high() ? 1 : 0;
    ++count;
    return outlook.mean;
  });
  EXPECT_LT(error, 1.06 * kBestError);
  EXPECT_NEAR(held / count, 0.8, 0.05);
}

TEST(Ensemble, TellsPooledSitesApartAndIsReproducible) {
  const std::array sites{simulated_station(50, kStep, 0.95, 1), simulated_station(50, kStep, 0, 2)};
  const Ensemble model = fit_ensemble(sites, 1).value().model;
  const auto width_at = [&](const Ensemble& ensemble, std::size_t site) {
    const Distribution outlook =
        ensemble.predict(sites[site], site, 512, std::array{513UL}).front();
    return outlook.high() - outlook.low();
  };
  EXPECT_GT(width_at(model, 1), 2 * width_at(model, 0));
  EXPECT_EQ(width_at(model, 0), width_at(fit_ensemble(sites, 1)->model, 0));
}

TEST(Methods, RefuseAHistoryThatIsTooShort) {
  const Series day = simulated_station(1, std::chrono::hours{1}, kCorrelation, 1);
  EXPECT_FALSE(fit_references(day, 1));
  EXPECT_FALSE(fit_nar(day));
  EXPECT_FALSE(fit_lstm_forecaster(day, 1));
  EXPECT_FALSE(fit_ensemble(std::array{day}, 1));
}

}  // namespace
}  // namespace pampero::station
