#include "station/regression.h"

#include <algorithm>
#include <numeric>

#include "learn/normal_equations.h"

namespace pampero::station {
namespace {

std::vector<double> regression_terms(std::span<const learn::Scale> scales,
                                     std::span<const double> row, const Situation& situation) {
  constexpr double kMostDeviations = 4;
  std::vector<double> terms;
  terms.reserve(Regression::terms(row.size()));
  for (std::size_t i = 0; i < row.size(); ++i) {
    const double scaled = is_missing(row[i]) ? 0 : scales[i].apply(row[i]);
    terms.push_back(std::clamp(scaled, -kMostDeviations, kMostDeviations));
  }
  terms.push_back(1);
  for (const double factor : situation) {
    for (std::size_t i = 0; i <= row.size(); ++i) terms.push_back(factor * terms[i]);
  }
  return terms;
}

}  // namespace

double Regression::predict(std::span<const double> row, const Situation& situation) const {
  const auto terms = regression_terms(scales, row, situation);
  return std::inner_product(terms.begin(), terms.end(), coefficients.begin(), 0.0);
}

Regression fit_regression(const Lessons& lessons) {
  // The pull towards fading persistence is worth this many readings.
  constexpr double kPriorReadings = 200;
  const learn::Examples& examples = lessons.examples;
  std::vector<std::size_t> rows;
  for (std::size_t i = 0; i < lessons.about.size(); ++i) {
    if (!lessons.about[i].backwards) rows.push_back(i);
  }
  Regression model{.scales = learn::scales_of(examples.inputs, rows)};
  learn::NormalEquations equations(Regression::terms(model.scales.size()));
  double weight = 0;
  for (const auto i : rows) {
    const Lesson& lesson = lessons.about[i];
    equations.add(regression_terms(model.scales, examples.inputs.row(i), lesson.situation),
                  examples.targets[i] - lesson.fading(), examples.weights[i]);
    weight += examples.weights[i];
  }
  model.coefficients = equations.solve(kPriorReadings * weight / lessons.readings);
  return model;
}

}  // namespace pampero::station
