#include "blend/calibrator.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "core/random.h"

namespace pampero::blend {
namespace {

constexpr Duration kHour = std::chrono::hours{1};

double pinball_of(const Distribution& forecast, double reading) {
  double loss = 0;
  for (std::size_t i = 0; i < kLevels.size(); ++i) {
    const double error = reading - forecast.quantiles[i];
    loss += level_masses()[i] * std::max(kLevels[i] * error, (kLevels[i] - 1) * error);
  }
  return loss;
}

/// A standard normal forecast each hour, of readings whose errors last for some hours.
class Trials {
 public:
  explicit Trials(std::uint64_t seed) : random_(seed) {}

  void run(int days, double deviation) {
    const Distribution raw{0, level_scores()};
    for (int hour = 0; hour < 24 * days; ++hour, time_ += kHour) {
      error_ = 0.7 * error_ + std::sqrt(1 - 0.49) * random_.normal();
      const Calibrator::Target target{time_, kHour, 2 * kHour};
      const Distribution forecast = calibrator.calibrated(raw, target);
      EXPECT_TRUE(std::ranges::is_sorted(forecast.quantiles));
      loss += pinball_of(forecast, deviation * error_);
      raw_loss += pinball_of(raw, deviation * error_);
      calibrator.expect(raw, target);
      calibrator.verify([&](Time, Duration) { return deviation * error_; }, time_);
    }
  }

  /// The probability that its 80% interval now holds.
  double coverage(double deviation) {
    const auto forecast = calibrator.calibrated({0, level_scores()}, {time_, kHour, 2 * kHour});
    return normal_level(forecast.high() / deviation) - normal_level(forecast.low() / deviation);
  }

  Calibrator calibrator;
  double loss = 0;
  double raw_loss = 0;

 private:
  Random random_;
  Time time_;
  double error_ = 0;
};

TEST(Calibrator, CoverageIsBackTwoWeeksAfterTheErrorsDoubleOrHalve) {
  for (const double deviation : {2.0, 0.5}) {
    constexpr int kHistories = 40;
    double coverage = 0;
    for (int seed = 1; seed <= kHistories; ++seed) {
      Trials trials(seed);
      trials.run(60, 1);
      trials.run(14, deviation);
      coverage += trials.coverage(deviation) / kHistories;
    }
    EXPECT_NEAR(coverage, 0.8, 0.03) << deviation;
  }
}

TEST(Calibrator, OnSteadyErrorsItCostsUnderHalfAPercentOfPinballLoss) {
  Trials trials(1);
  trials.run(2000, 1);
  EXPECT_LT(trials.loss / trials.raw_loss, 1.005);
}

TEST(Calibrator, EachBandOfLeadsHasItsOwnRecord) {
  Trials trials(1);
  trials.run(30, 2);
  const Distribution raw{0, level_scores()};
  EXPECT_GT(trials.calibrator.calibrated(raw, {{}, kHour, 2 * kHour}).high(), 2);
  EXPECT_NEAR(trials.calibrator.calibrated(raw, {{}, kHour, 30 * kHour}).high(), raw.high(), 0.01);
}

TEST(Calibrator, DaysOfReadingsFarToOneSideLeaveTheMeanInsideTheInterval) {
  const Distribution raw{0, level_scores()};
  Calibrator calibrator;
  for (int hour = 0; hour < 72; ++hour) {
    calibrator.expect(raw, {Time{} + hour * kHour, kHour, kHour});
    calibrator.verify([](Time, Duration) { return -5.0; }, {});
  }
  const Distribution forecast = calibrator.calibrated(raw, {{}, kHour, kHour});
  EXPECT_LT(forecast.low(), -4);
  EXPECT_GT(forecast.high(), forecast.mean);
}

TEST(Calibrator, ReadingsOnABoundThatTheForecastExpectedChangeNothing) {
  const Distribution raw = Distribution{0, level_scores()}.within(0, 9);
  Calibrator calibrator;
  Random random(1);
  for (int hour = 0; hour < 24 * 200; ++hour) {
    calibrator.expect(raw, {Time{} + hour * kHour, kHour, kHour});
    calibrator.verify([&](Time, Duration) { return std::max(random.normal(), 0.0); }, {});
  }
  EXPECT_NEAR(calibrator.calibrated(raw, {{}, kHour, kHour}).high(), raw.high(), 0.12);
}

TEST(ChanceCalibrator, LearnsThatAnEventComesLessOftenThanItIsSaidTo) {
  ChanceCalibrator calibrator;
  Random random(1);
  for (int hour = 0; hour < 24 * 200; ++hour) {
    calibrator.expect(0.65, Time{} + hour * kHour);
    calibrator.verify([&](Time) { return random.uniform() < 0.45 ? 1.0 : 0.0; }, kHour, {});
  }
  EXPECT_NEAR(calibrator.calibrated(0.65), 0.45, 0.06);
  EXPECT_EQ(calibrator.calibrated(0.05), 0.05);
}

}  // namespace
}  // namespace pampero::blend
