#include "learn/forest.h"

#include <gtest/gtest.h>

#include <array>

#include "core/missing.h"
#include "core/prediction.h"
#include "core/random.h"
#include "learn/folds.h"
#include "learn/neighbours.h"

namespace pampero::learn {
namespace {

Examples noise_examples() {
  Random random(1);
  Examples examples;
  for (int i = 0; i < 600; ++i) {
    examples.add(std::array{random.normal(), random.normal(), random.normal()}, random.normal());
  }
  return examples;
}

TEST(Forest, LearnsStepsAndWhereMissingValuesGo) {
  Examples examples;
  for (int i = 0; i < 900; ++i) {
    const double x = i % 3 == 0 ? kMissing : 0.1 * (i % 10);
    examples.add(std::array{x}, is_missing(x) ? 500 : x < 0.45 ? 100 : 300);
  }
  const auto forest = fit_forest(examples, {.trees = 40, .learning_rate = 0.3});
  EXPECT_NEAR(forest.predict(std::array{0.4}), 100, 0.5);
  EXPECT_NEAR(forest.predict(std::array{0.5}), 300, 0.5);
  EXPECT_NEAR(forest.predict(std::array{kMissing}), 500, 0.5);
}

TEST(Forest, GivesTheWeightedMeanOfExamplesItCannotTellApart) {
  Examples examples;
  for (int i = 0; i < 200; ++i) examples.add(std::array{1.0}, i % 2, i % 2 == 1 ? 3e5 : 1e5);
  EXPECT_NEAR(fit_forest(examples, {.trees = 5, .row_share = 1}).predict(std::array{1.0}), 0.75,
              1e-5);
}

TEST(Forest, DependsOnItsSeedAlone) {
  const auto examples = noise_examples();
  const auto with_seed = [&](std::uint64_t seed) {
    return cross_validate_forest(examples, {.trees = 10, .seed = seed}).out_of_fold;
  };
  const auto first = with_seed(1);
  EXPECT_NE(with_seed(2), first);
  EXPECT_EQ(with_seed(1), first);
}

TEST(Forest, OutOfFoldPredictionsHaveNotSeenTheirTargets) {
  const auto examples = noise_examples();
  const auto fit =
      cross_validate_forest(examples, {.trees = 60, .learning_rate = 0.3, .min_leaf = 1});
  double held = 0;
  double seen = 0;
  for (std::size_t i = 0; i < examples.size(); ++i) {
    held += std::pow(fit.out_of_fold[i] - examples.targets[i], 2) / 600;
    seen += std::pow(fit.forest.predict(examples.inputs.row(i)) - examples.targets[i], 2) / 600;
  }
  EXPECT_GT(held, 1);
  EXPECT_LT(seen, 0.5);
}

TEST(Neighbours, QuantilesFollowBothKeys) {
  Random random(2);
  std::vector<Neighbour> cases{{kMissing, 1e9}};
  for (int i = 0; i < 20'000; ++i) {
    const double key = random.uniform();
    const double spread = 1 + i % 2;
    cases.push_back({key, 3 * key + spread * random.normal(), spread});
  }
  const auto table = fit_neighbour_quantiles(cases, {.neighbours = 1500, .knots = 8});
  for (const double spread : {1, 2}) {
    const auto quantiles = table.at(0.3, spread);
    EXPECT_NEAR(interpolate(kLevels, quantiles, 0.5), 0.9, 0.15);
    EXPECT_NEAR(interpolate(kLevels, quantiles, 0.9), 0.9 + 1.2816 * spread, 0.2);
  }
  EXPECT_TRUE(fit_neighbour_quantiles({}).empty());
}

}  // namespace
}  // namespace pampero::learn
