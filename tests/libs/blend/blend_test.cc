#include "blend/blend.h"

#include <gtest/gtest.h>

#include <cmath>

#include "core/random.h"
#include "station/outlook.h"

namespace pampero::blend {
namespace {

constexpr Duration kLead = std::chrono::hours{1};

struct Source {
  std::size_t number;
  double noise;
  double bias = 0;
  bool learned = false;
};

struct Outcome {
  double rmse = 0;
  double bias = 0;
};

/// Blends sources that are a simulated index with their noise and bias; scores the second half.
Outcome blend_of(std::initializer_list<Source> sources, Blend& blend) {
  constexpr int kHours = 1200;
  Random random(2);
  Outcome sum;
  for (int hour = 0; hour < kHours; ++hour) {
    const Time time = Time{} + hour * kLead;
    const double index = 0.3 + 0.7 * random.uniform();
    std::vector<Opinion> opinions;
    for (const auto& [number, noise, bias, learned] : sources) {
      opinions.push_back({number,
                          station::usual_outlook(index + bias + noise * random.normal(), 0.2),
                          number == kImages ? 0.15 : 0.2, false, learned});
    }
    const double error = blend.combine(opinions, time, kLead, kLead).mean - index;
    blend.verify([&](Time) { return Reading{index, 0.7}; }, time);
    if (hour < kHours / 2) continue;
    sum.rmse += 2 * error * error / kHours;
    sum.bias += 2 * error / kHours;
  }
  return {std::sqrt(sum.rmse), sum.bias};
}

TEST(Blend, BeatsItsBestSourceAndRemovesTheBias) {
  Blend blend;
  const Outcome outcome = blend_of({{kImages, 0.1, -0.2}, {kWeather, 0.1}}, blend);
  EXPECT_LT(outcome.rmse, 0.08);
  EXPECT_NEAR(outcome.bias, 0, 0.01);
  EXPECT_TRUE(blend.trials.empty());
}

TEST(Blend, TurnsFromTheSourceThatItTrustedAtFirst) {
  Blend blend;
  EXPECT_LT(blend_of({{kImages, 0.3}, {kWeather, 0.05}}, blend).rmse, 0.055);
  const auto weights = blend.weights(kLead).value();
  EXPECT_GT(weights[kWeather], 0.8);
  EXPECT_LT(weights[kImages], 0.15);
  EXPECT_TRUE(is_missing(weights[kMeter]));
}

TEST(Blend, WeighsWeatherModelsByTheirVerifiedErrors) {
  Blend blend;
  const std::size_t good = blend.weather_source("good").value();
  const std::size_t poor = blend.weather_source("poor").value();
  // With independent errors of 0.08 and 0.12 the best weights are 0.69 and 0.31, and give 0.067.
  EXPECT_LT(blend_of({{good, 0.08, 0, true}, {poor, 0.12, 0, true}}, blend).rmse, 0.071);
  EXPECT_NEAR(blend.weights(kLead).value()[good], 0.69, 0.08);
}

TEST(Blend, KnowsASourcesBiasOnTheDayThatTheOtherStops) {
  Blend blend;
  static_cast<void>(blend_of({{kImages, 0.02, -0.2}, {kWeather, 0.02}}, blend));
  const Opinion alone{kImages, station::usual_outlook(0.5, 0.2), 0.15};
  EXPECT_NEAR(blend.combine({alone}, kDistantFuture, kLead, kLead).mean, 0.7, 0.02);
}

TEST(Blend, HearsAStaleSourceOnlyWhenThereIsNoOther) {
  std::vector<Opinion> opinions{{.stale = true}};
  drop_stale(opinions);
  ASSERT_EQ(opinions.size(), 1);
  opinions.push_back({.source = kWeather});
  drop_stale(opinions);
  ASSERT_EQ(opinions.size(), 1);
  EXPECT_EQ(opinions[0].source, kWeather);
}

}  // namespace
}  // namespace pampero::blend
