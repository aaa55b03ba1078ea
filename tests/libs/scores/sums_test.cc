#include "scores/sums.h"

#include <gtest/gtest.h>

#include <array>
#include <numbers>
#include <vector>

#include "core/prediction.h"

namespace pampero::scores {
namespace {

TEST(Sums, ErrorsMatchAWorkedExample) {
  ErrorSums sums;
  sums.add({.measured = 100, .mean = 130, .scale = 1000});
  sums.add({.measured = 200, .mean = 160, .scale = 1000});
  sums.add({.measured = 0, .mean = 40, .scale = 1000});
  EXPECT_DOUBLE_EQ(sums.bias(), 10);
  EXPECT_DOUBLE_EQ(sums.mae(), 110.0 / 3);
  EXPECT_DOUBLE_EQ(sums.rmse(), std::sqrt(4100.0 / 3));
  EXPECT_DOUBLE_EQ(sums.sde(), std::sqrt(4100.0 / 3 - 100));
  EXPECT_DOUBLE_EQ(sums.mape(), 0.25);
}

TEST(Sums, SkillUsesOnlyThePairsThatTheReferenceHas) {
  Sums sums;
  sums.add({.measured = 10, .mean = 11, .reference = 14, .reference_method = "persistence"});
  sums.add({.measured = 10, .mean = 99, .reference_method = "persistence"});
  EXPECT_EQ(sums.errors.count, 2);
  EXPECT_EQ(sums.main_reference(), "persistence");
  EXPECT_DOUBLE_EQ(sums.references["persistence"].skill(), 0.75);
}

TEST(Sums, NoPairsGiveNoScoreRatherThanZero) {
  Sums sums;
  EXPECT_TRUE(is_missing(sums.errors.rmse()));
  sums.add({.measured = 1, .mean = 2, .reference = 1, .reference_method = "perfect"});
  EXPECT_TRUE(is_missing(sums.references["perfect"].skill()));
  EXPECT_TRUE(is_missing(sums.distribution.coverage()));
  EXPECT_TRUE(is_missing(sums.distribution.mean_pinball()));
}

TEST(Sums, CrpsOfANormalDistributionMatchesItsClosedForm) {
  std::vector<double> levels;
  std::vector<double> quantiles;
  for (int i = 1; i < 1000; ++i) {
    levels.push_back(i / 1000.0);
    quantiles.push_back(normal_quantile(levels.back()));
  }
  const double z = 0.7;
  const double density = std::exp(-z * z / 2) / std::sqrt(2 * std::numbers::pi);
  const double exact = z * (2 * normal_level(z) - 1) + 2 * density - std::numbers::inv_sqrtpi;
  EXPECT_NEAR(crps(levels, quantiles, z), exact, 1e-4);
}

TEST(Sums, CrpsOfACertainForecastIsItsAbsoluteError) {
  EXPECT_DOUBLE_EQ(crps(std::array{0.1, 0.9}, std::array{5.0, 5.0}, 8), 3);
}

TEST(Sums, DistributionScoresMatchAWorkedExample) {
  const std::array levels{0.1, 0.9};
  const std::array quantiles{2.0, 6.0};
  DistributionSums sums;
  for (const double measured : {4.0, 8.0}) {
    sums.add(
        {.measured = measured, .lower = 1, .upper = 7, .levels = levels, .quantiles = quantiles});
  }
  EXPECT_DOUBLE_EQ(sums.mean_pinball(), (0.2 + 0.2 + 0.6 + 1.8) / 4);
  EXPECT_EQ(sums.coverage(), 0.5);
  EXPECT_EQ(sums.mean_width(), 6);
  EXPECT_EQ(sums.tally_at(0.1).below, 0);
  EXPECT_EQ(sums.tally_at(0.9).below, 1);
}

}  // namespace
}  // namespace pampero::scores
