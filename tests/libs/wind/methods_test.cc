#include <gtest/gtest.h>

#include <numeric>

#include "core/random.h"
#include "wind/monte_carlo.h"
#include "wind/references.h"
#include "wind/weibull.h"

namespace pampero::wind {
namespace {

using std::chrono::hours;

double logistic_curve(double speed) { return 1 / (1 + std::exp(8 - speed)); }

Readings curve_readings() {
  Random random(1);
  Readings readings;
  for (int i = 0; i < 3000; ++i) {
    readings.speed.push_back(15 * random.uniform());
    readings.power.push_back(logistic_curve(readings.speed.back()) + 0.01 * random.normal());
  }
  return readings;
}

/// P(t) = 0.6 P(t-1) + 0.02 v(t) + 0.01 v(t-1), with a little noise.
Readings arx_readings() {
  Random random(2);
  Readings readings{.power = {0.4}, .speed = {5}};
  for (int i = 0; i < 4000; ++i) {
    const double speed = 10 * random.uniform();
    readings.power.push_back(0.6 * readings.power.back() + 0.02 * speed +
                             0.01 * readings.speed.back() + 0.002 * random.normal());
    readings.speed.push_back(speed);
  }
  return readings;
}

TEST(PowerCurve, FollowsTheDataStaysFlatBeyondThemAndStopsAtCutOut) {
  const auto curve = fit_power_curve(curve_readings(), 25).value().curve;
  for (const double speed : {2, 6, 8, 11})
    EXPECT_NEAR(curve.at(speed, 25), logistic_curve(speed), 0.005);
  EXPECT_EQ(curve.at(24, 25), curve.at(15, 25));
  EXPECT_EQ(curve.at(25.1, 25), 0);
  EXPECT_TRUE(is_missing(curve.at(kMissing, 25)));
}

TEST(PowerCurve, OneSpeedGivesNoCurve) {
  EXPECT_FALSE(
      fit_power_curve({.power = std::vector(500, 0.3), .speed = std::vector(500, 7.0)}, 25));
}

TEST(PowerCurve, CurtailmentWithoutASetpointIsFoundByItsDistance) {
  auto readings = curve_readings();
  for (int i = 0; i < 40; ++i) {
    readings.speed[i] = 11 + 0.1 * i;
    readings.power[i] = 0.4;
  }
  EXPECT_EQ(remove_outliers(readings, fit_power_curve(readings, 25)->curve, 25), 40);
  EXPECT_TRUE(is_missing(readings.power[39]));
}

TEST(Transfer, EitherCriterionRecoversAnArxProcess) {
  for (const auto criterion : {Criterion::kAic, Criterion::kFpe}) {
    const auto arx = fit_arx(arx_readings(), criterion);
    ASSERT_EQ(arx.power_terms.size(), 1);
    ASSERT_EQ(arx.speed_terms.size(), 2);
    EXPECT_NEAR(arx.power_terms[0], 0.6, 0.005);
    EXPECT_NEAR(arx.speed_terms[0], 0.02, 1e-4);
    EXPECT_NEAR(arx.speed_terms[1], 0.01, 2e-4);
  }
}

TEST(Transfer, FirFindsTheImpulseResponse) {
  const auto fir = fit_fir(arx_readings(), Criterion::kAic);
  EXPECT_TRUE(fir.power_terms.empty());
  EXPECT_NEAR(fir.speed_terms.at(1), 0.6 * 0.02 + 0.01, 0.001);
}

TEST(Transfer, LaterStepsFeedOnEarlierOnes) {
  std::vector<double> power{0.5, kMissing, kMissing};
  Transfer{{0.6}, {0.02, 0.01}}.simulate(std::vector{4.0, 10.0, 0.0}, power);
  EXPECT_DOUBLE_EQ(power[1], 0.54);
  EXPECT_DOUBLE_EQ(power[2], 0.424);
}

TEST(References, NielsenFollowsAnAutoregressiveProcess) {
  Random random(3);
  Readings readings{.power = {0.5}};
  for (int i = 0; i < 20'000; ++i) {
    readings.power.push_back(0.5 + 0.8 * (readings.power.back() - 0.5) + 0.05 * random.normal());
  }
  const auto references = fit_references(readings, 12);
  EXPECT_NEAR(references.nielsen(0.6, 2).mean, 0.5 + 0.64 * 0.1, 0.003);
  const auto next = references.nielsen(0.5, 1);
  EXPECT_NEAR(next.at_level(0.975) - next.at_level(0.025), 2 * 1.96 * 0.05, 0.025);
  EXPECT_EQ(references.nielsen(kMissing, 1).mean, references.climatology.mean);
}

TEST(Weibull, MaximumLikelihoodRecoversTheParameters) {
  std::vector<double> speeds{0, kMissing};
  for (int i = 0; i < 5000; ++i) speeds.push_back(8 * std::sqrt(-std::log((i + 0.5) / 5000)));
  const auto fit = fit_weibull(speeds).value();
  EXPECT_NEAR(fit.shape, 2, 0.005);
  EXPECT_NEAR(fit.scale_ms, 8, 0.005);
  EXPECT_NEAR(fit.mean(), 4 * std::sqrt(std::numbers::pi), 0.005);
  EXPECT_FALSE(fit_weibull(std::vector{5.0, 5.0}));
}

TEST(MonteCarlo, BinsKeepTheirOwnErrorsAndThinOnesBorrow) {
  std::vector<SpeedError> errors{{9.5, hours{1}, 1}};
  for (int i = 0; i < 100; ++i) {
    errors.push_back({5.5, hours{6}, i % 2 == 0 ? -1.0 : 1.0});
    errors.push_back({5.5, hours{7}, 3});
  }
  const auto fitted = fit_speed_errors(errors);
  EXPECT_NEAR(fitted.bin(5.2, hours{1}).bandwidth, 2.345 * std::pow(100, -0.2), 1e-9);
  EXPECT_EQ(fitted.bin(5.2, hours{99}).errors, std::vector(100, 3.0));
  EXPECT_EQ(fitted.bin(20, hours{1}).errors.size(), 101);
}

TEST(MonteCarlo, DrawsFollowTheEpanechnikovKernel) {
  Random random(4);
  const auto power =
      draw_power(9, hours{1}, {1, {{{1.0}, 2.0}}}, {{0, 20}, {0, 1}}, {.draws = 20'000}, random);
  EXPECT_NEAR(power.mean, 0.5, 0.001);
  // Its distribution function, 1/2 + 3x/4 - x³/4, reaches 0.975 at x = 0.8114.
  EXPECT_NEAR(power.at_level(0.975) - power.at_level(0.025), 2 * 0.8114 * 2 / 20, 0.003);
}

}  // namespace
}  // namespace pampero::wind
