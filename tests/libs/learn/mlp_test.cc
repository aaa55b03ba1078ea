#include "learn/mlp.h"

#include <gtest/gtest.h>

#include <array>

#include "core/random.h"

namespace pampero::learn {
namespace {

Examples sine_examples(int count, double noise) {
  Random random(3);
  Examples examples;
  for (int i = 0; i < count; ++i) {
    const double x = 6.0 * i / count;
    examples.add(std::array{x}, std::sin(x) + noise * random.normal());
  }
  return examples;
}

double distance_from_sine(const Mlp& model) {
  double sum = 0;
  for (int i = 0; i < 580; ++i) {
    sum += std::pow(model.predict(std::array{i / 100.0}) - std::sin(i / 100.0), 2);
  }
  return std::sqrt(sum / 580);
}

TEST(Mlp, GradientMatchesFiniteDifferences) {
  for (const auto activation : {Activation::kTanh, Activation::kLogistic}) {
    const Mlp model{
        activation, {{1, 2}, {-1, 3}}, {4, 5}, {.3, -.7, .2, 1.1, -.4, .9, .5, -.6, .1}};
    const std::array row{2.5, 0.7};
    std::vector<double> gradient(model.weights.size());
    model.predict(row, gradient);
    for (std::size_t i = 0; i < gradient.size(); ++i) {
      Mlp up = model;
      Mlp down = model;
      up.weights[i] += 1e-6;
      down.weights[i] -= 1e-6;
      EXPECT_NEAR(gradient[i], (up.predict(row) - down.predict(row)) / 2e-6, 1e-7);
    }
  }
}

TEST(Mlp, LevenbergMarquardtFitsASineTheSameWayEachTime) {
  const auto examples = sine_examples(200, 0);
  const auto fit = fit_mlp(examples).value();
  EXPECT_LT(distance_from_sine(fit.model), 0.002);
  EXPECT_EQ(fit_mlp(examples)->model.weights, fit.model.weights);
  EXPECT_LE(fit_mlp(examples, {.iterations = 1}, &fit.model)->rmse, fit.rmse);
}

TEST(Mlp, BayesianRegularisationKeepsALargeNetworkFromFittingNoise) {
  const auto examples = sine_examples(60, 0.3);
  const auto plain = fit_mlp(examples, {.hidden_units = 15}).value();
  const auto bayesian = fit_mlp(examples, {.hidden_units = 15, .bayesian = true}).value();
  EXPECT_LT(distance_from_sine(bayesian.model), 0.7 * distance_from_sine(plain.model));
  EXPECT_LT(bayesian.effective_weights, 12);
}

TEST(Mlp, TooFewExamplesGiveNothing) { EXPECT_FALSE(fit_mlp(sine_examples(16, 0))); }

}  // namespace
}  // namespace pampero::learn
