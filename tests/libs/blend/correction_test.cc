#include "weather/correction.h"

#include <gtest/gtest.h>

#include "core/random.h"

namespace pampero::weather {
namespace {

TEST(Correction, LearnsHowFastAnErrorFades) {
  constexpr Duration kHour = std::chrono::hours{1};
  const Distribution estimate = Distribution{0, level_scores()}.times(0.1).shifted(0.5);
  const Estimates run{
      {}, {Time{} + kHour, kHour, 24}, std::vector(24, estimate), std::vector(24, 1.0)};
  const auto recent = [](double error) {
    return RecentErrors{.index = 0.5 + error, .errors = {error, error}};
  };
  Random random(5);
  std::vector<CorrectionCase> cases;
  for (int day = 0; day < 600; ++day) {
    const double first = 0.15 * random.normal();
    double error = first;
    for (std::size_t step = 0; step < 24; ++step) {
      error = 0.8 * error + 0.09 * random.normal();
      cases.push_back({recent(first), &run, step, 0.5 + error});
    }
  }
  const Correction correction = fit_correction(cases, false).correction;
  EXPECT_NEAR(correction.apply(run, 0, recent(0.2)).mean, 0.66, 0.02);
  EXPECT_NEAR(correction.apply(run, 0, recent(0.2)).width() / estimate.width(), 0.6, 0.05);
  EXPECT_NEAR(correction.apply(run, 19, recent(0.2)).mean, 0.5, 0.02);
}

}  // namespace
}  // namespace pampero::weather
