#include "nowcast/lessons.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "nowcast/ground_fit.h"
#include "nowcast/probes.h"
#include "tests/libs/nowcast/uruguay.h"

namespace pampero::nowcast {
namespace {

using namespace std::chrono_literals;
using namespace pampero::testing;

/// Five columns to the west in 10 minutes.
RunInputs drifting() { return {.field = {{cv::Mat(1, 1, CV_32FC2, cv::Scalar(-0.5, 0))}}}; }

Scene sheet_at(int steps) {
  return {cloud_sheet(-5 * steps, 0), uruguay_grid(), kMidday + steps * 10min, true};
}

/// Six scans of one step ahead, each of which shows `truth(forecast)` at the probes.
Calibration taught(const RunOptions& options,
                   const std::function<cv::Mat(const nowcast::Run&)>& truth) {
  const auto probes = place_probes(uruguay_grid());
  nowcast::Run run(sheet_at(0), drifting(), {}, options);
  run.advance();
  const nowcast::Run later({truth(run), uruguay_grid(), kMidday + 10min, true}, {}, {}, options);
  Calibration calibration;
  for (int scan = 0; scan < 6; ++scan) {
    Verifier(later, probes).learn(forecast_probes(run, probes), 10min, calibration.leads[1]);
  }
  return calibration;
}

double width_at(const Lessons& lessons, Duration lead) {
  const Quantiles shape = lessons.shapes(lead)[kMiddlingSky];
  return shape[level_index(0.9)] - shape[level_index(0.1)];
}

TEST(Lessons, CloudThatLastsUndoesAPaceThatIsThreeTimesTooFast) {
  const RunOptions hasty{.misjudgement = {.pace = 3}};
  const Calibration calibration = taught(hasty, [](const auto&) { return cloud_sheet(-5, 0); });
  EXPECT_EQ(Lessons({}, hasty, 1).habits().pace, 3);
  EXPECT_LT(Lessons(calibration, hasty, 1).habits().pace, 1);
}

TEST(Lessons, TheFirstErrorsSetTheWidthAtEveryLeadWhateverTheDefault) {
  const auto noisy = [](double deviation) {
    return taught({}, [=](const nowcast::Run& run) {
      cv::Mat noise(kSheetSide, kSheetSide, CV_32F);
      cv::RNG(1).fill(noise, cv::RNG::NORMAL, 0, deviation);
      return cv::Mat(run.image(1) + noise);
    });
  };
  const Calibration quiet = noisy(0.02);
  const RunOptions wide{.misjudgement = {.spread = 3}};
  EXPECT_NEAR(width_at(Lessons({}, wide, 1), 4h) / width_at(Lessons({}, {}, 1), 4h), 3, 1e-3);
  EXPECT_NEAR(width_at(Lessons(quiet, wide, 1), 4h) / width_at(Lessons(quiet, {}, 1), 4h), 1, 0.05);
  EXPECT_NEAR(width_at(Lessons(noisy(0.06), {}, 1), 4h) / width_at(Lessons(quiet, {}, 1), 4h), 3,
              0.4);
}

TEST(Lessons, ThePublishedBlendTakesOverWhereItVerifiesBetter) {
  const auto share = [](const std::function<cv::Mat(const nowcast::Run&)>& truth) {
    return Lessons(taught({}, truth), {}, 1).weighting(10min).blend_share;
  };
  const auto published = blend(sheet_at(0), *drifting().field, 10min, published_blend());
  published->advance();
  EXPECT_GT(share([&](const auto&) { return published->image(1); }), 0.8);
  EXPECT_LT(share([](const nowcast::Run& run) { return run.image(1); }), 0.25);
}

TEST(Probes, ThoseStoredByTheFirstReleaseStillTeach) {
  const auto probes = place_probes(uruguay_grid());
  nowcast::Run run(sheet_at(0), drifting(), {}, {});
  run.advance();
  const cv::Mat table = forecast_probes(run, probes);
  cv::Mat released;
  cv::hconcat(table.colRange(0, 7), table.colRange(9, table.cols), released);
  const Verifier verifier(nowcast::Run(sheet_at(1), {}, {}, {}), probes);
  LeadRecord from_new;
  LeadRecord from_old;
  verifier.learn(table, 10min, from_new);
  verifier.learn(from_first_layout(released), 10min, from_old);
  EXPECT_EQ(from_old.products, from_new.products);
  EXPECT_EQ(from_old.errors, from_new.errors);
  EXPECT_EQ(from_old.blend_squares, 0);
  EXPECT_GT(from_new.blend_squares, 0);
}

TEST(Vectors, EveryInstructionSetGivesTheSameForecast) {
  cv::Mat scan = cloud_sheet(0, 0);
  scan(cv::Rect(120, 40, 30, 30)) = kMissing;
  nowcast::Run run({scan, uruguay_grid(), kMidday, true}, drifting(), {}, {});
  for (int step = 0; step < 9; ++step) run.advance();
  const cv::Mat widest = run.image(1);
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    EXPECT_LT(cv::norm(run.image(1), widest, cv::NORM_INF), 1e-5) << hwy::TargetName(target);
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Ground, ThatOfAVastRegionIsKeptAtHalfSize) {
  imagery::Grid grid = uruguay_grid();
  grid.columns = 32'768;
  grid.rows = 2050;
  cv::Mat scan(grid.rows, grid.columns, CV_32F, cv::Scalar(0.25));
  scan(cv::Rect(200, 100, 2, 2)) = 0.5;
  const cv::Mat counts = darken({}, {scan, grid, kMidday, true}, {});
  ASSERT_EQ(counts.size(), cv::Size(16'384, 1025));
  EXPECT_EQ(counts.at<std::uint16_t>(50, 100), 5000);

  cv::Mat coefficients(counts.size(), CV_16SC4, cv::Scalar(0, 1000, 0, 0));
  coefficients.at<cv::Vec4s>(50, 100)[1] = 3000;
  const Ground ground(coefficients, grid);
  const GroundTerms terms{0, 0.01F, 0, 0};
  EXPECT_NEAR(ground.at({200, 101}, terms), 0.3, 1e-6);
  EXPECT_NEAR(ground.at({201, 100}, terms), 0.3, 1e-6);
  EXPECT_NEAR(ground.at({202, 100}, terms), 0.1, 1e-6);
}

}  // namespace
}  // namespace pampero::nowcast
