#include "station/blend.h"

#include <gtest/gtest.h>

#include <cmath>

#include "tests/libs/station/simulated_station.h"

namespace pampero::station {
namespace {

constexpr Duration kLead = std::chrono::hours{1};

struct Outcome {
  double rmse = 0;
  double bias = 0;
  double held = 0;
};

/// Blends images and weather that are the truth with this much noise and bias; scores the second
/// half of 60 days.
Outcome blend_of(double image_noise, double image_bias, double weather_noise, Blend& blend) {
  const Series truth = testing::simulated_station(60, kLead, 0.5, 1);
  Random random(2);
  Outcome sum;
  double count = 0;
  for (std::size_t place = 0; place < truth.size(); ++place) {
    const double index = truth[place].index();
    if (is_missing(index)) continue;
    Opinions opinions;
    for (const auto& [source, error] :
         {std::pair{kImages, image_bias + image_noise * random.normal()},
          std::pair{kWeather, weather_noise * random.normal()}}) {
      opinions[source] = {usual_outlook(index + error, 0.2), usual_error(source, kLead)};
    }
    const Outlook outlook = blend.combine(opinions, truth.time(place), kLead, kLead);
    blend.verify(truth);
    if (place < truth.size() / 2) continue;
    sum.rmse += std::pow(outlook.mean - index, 2);
    sum.bias += outlook.mean - index;
    sum.held += index >= outlook.low() && index <= outlook.high() ? 1 : 0;
    ++count;
  }
  return {std::sqrt(sum.rmse / count), sum.bias / count, sum.held / count};
}

TEST(Blend, BeatsItsBestSourceRemovesTheBiasAndCalibrates) {
  Blend blend;
  const Outcome outcome = blend_of(0.1, -0.2, 0.1, blend);
  EXPECT_LT(outcome.rmse, 0.08);
  EXPECT_NEAR(outcome.bias, 0, 0.01);
  EXPECT_NEAR(outcome.held, 0.8, 0.06);
  EXPECT_TRUE(blend.trials.empty());
}

TEST(Blend, TurnsFromTheSourceThatItTrustedAtFirst) {
  Blend blend;
  EXPECT_LT(blend_of(0.3, 0, 0.05, blend).rmse, 0.055);
  const auto weights = blend.weights(kLead).value();
  EXPECT_GT(weights[kWeather], 0.8);
  EXPECT_LT(weights[kImages], 0.15);
  EXPECT_TRUE(is_missing(weights[kMeter]));
}

TEST(Blend, KnowsASourcesBiasOnTheDayThatTheOtherStops) {
  Blend blend;
  static_cast<void>(blend_of(0.02, -0.2, 0.02, blend));
  Opinions alone;
  alone[kImages] = {usual_outlook(0.5, 0.2), 0.15};
  EXPECT_NEAR(blend.combine(alone, kDistantFuture, kLead, kLead).mean, 0.7, 0.02);
}

TEST(Blend, HearsAStaleSourceOnlyWhenThereIsNoOther) {
  Opinions opinions{Opinion{.stale = true}};
  EXPECT_TRUE(heard(opinions)[kMeter]);
  opinions[kWeather] = Opinion{};
  EXPECT_FALSE(heard(opinions)[kMeter]);
}

TEST(Outlook, ExtendsAnotherForecastsQuantilesAsANormalsWouldBe) {
  const Outlook outlook = outlook_of({.mean = 400, .quantiles = {400 - 33.72, 400 + 33.72}},
                                     std::array{0.25, 0.75}, 500, 0.2);
  EXPECT_NEAR(outlook.mean, 0.8, 1e-9);
  EXPECT_NEAR(outlook.high(), 0.8 + 0.12816, 1e-3);
}

}  // namespace
}  // namespace pampero::station
