#include <gtest/gtest.h>

#include "core/missing.h"
#include "motion/block_matching.h"
#include "motion/farneback.h"
#include "motion/kernels.h"
#include "motion/tracking.h"
#include "tests/libs/motion/cloud_sheet.h"

namespace pampero::motion {
namespace {

using testing::cloud_sheet;

struct Finder {
  const char* name;
  Field (*find)(const ScanPair&);
};

const std::array kFinders{
    Finder{"farneback", farneback},
    Finder{"blocks", [](const ScanPair& scans) { return match_blocks(scans); }},
    Finder{"tracking", [](const ScanPair& scans) { return track(scans).field; }}};

ScanPair moved_by(int columns, int rows, double minutes = 10) {
  return pair_scans(cloud_sheet(0, 0), {}, cloud_sheet(columns, rows), {}, minutes);
}

TEST(Motion, CloudsKeepTheirDirectionInEveryQuadrant) {
  for (const auto& [name, find] : kFinders) {
    for (const cv::Point shift : {cv::Point(5, 5), {-5, 5}, {-5, -5}, {5, -5}, {-5, 0}}) {
      const cv::Vec2f velocity = find(moved_by(shift.x, shift.y)).at(96, 96);
      EXPECT_NEAR(velocity[0], shift.x / 10.0, 0.04) << name << shift;
      EXPECT_NEAR(velocity[1], shift.y / 10.0, 0.04) << name << shift;
    }
  }
}

TEST(Motion, ALongerIntervalGivesTheSameSpeed) {
  for (const auto& [name, find] : kFinders) {
    EXPECT_NEAR(find(moved_by(5, 0, 20)).at(96, 96)[0], 0.25, 0.02) << name;
  }
}

TEST(Motion, ABlankSceneOfAnySizeStandsStill) {
  for (const cv::Size size : {cv::Size(1, 1), {3, 200}, {70, 64}, {600, 66}}) {
    const cv::Mat blank(size, CV_32F, cv::Scalar(0.15));
    for (const auto& [name, find] : kFinders) {
      const Field field = find(pair_scans(blank, {}, blank, {}, 10));
      EXPECT_TRUE(cv::checkRange(field.velocity, true, nullptr, -1e-3, 1e-3)) << name << size;
    }
  }
}

TEST(Motion, AGapInOneScanIsNeitherMotionNorGrowth) {
  cv::Mat newer = cloud_sheet(5, 0);
  cv::Mat known(newer.size(), CV_8U, cv::Scalar(255));
  newer.rowRange(60, 80) = kMissing;
  known.rowRange(60, 80) = 0;
  const Tracking tracking = track(pair_scans(cloud_sheet(0, 0), {}, newer, known, 10));
  EXPECT_TRUE(cv::checkRange(tracking.field.velocity));
  EXPECT_TRUE(std::isnan(tracking.change.at<cv::Vec2f>(35, 48)[0]));
  EXPECT_NEAR(smoothings(tracking.field)[0].at(96, 70)[0], 0.5, 0.08);
}

TEST(Motion, GrowthIsWhatMovingDoesNotExplain) {
  const cv::Mat brighter = cloud_sheet(4, 0) + 0.05;
  const Tracking tracking = track(pair_scans(cloud_sheet(0, 0), {}, brighter, {}, 10));
  cv::Scalar mean;
  cv::Scalar deviation;
  cv::meanStdDev(tracking.change(cv::Rect(16, 16, 64, 64)), mean, deviation);
  EXPECT_NEAR(mean[0], 0.05, 0.003);
  EXPECT_LT(deviation[0], deviation[1] / 10);
}

TEST(Motion, ClearSkyTakesTheMotionOfTheCloudBesideIt) {
  cv::Mat older = cloud_sheet(0, 0);
  cv::Mat newer = cloud_sheet(5, 0);
  older.colRange(90, older.cols) = 0.12;
  newer.colRange(95, newer.cols) = 0.12;
  const Field field = track(pair_scans(older, {}, newer, {}, 10)).field;
  EXPECT_NEAR(smoothings(field)[0].at(180, 96)[0], 0.5, 0.06);
}

TEST(Motion, AnAverageIgnoresVectorsWithNoWeight) {
  const auto field = [](float speed, float weight) {
    return Field{cv::Mat(1, 1, CV_32FC2, cv::Scalar(speed, 0)),
                 cv::Mat(1, 1, CV_32F, cv::Scalar(weight))};
  };
  EXPECT_FLOAT_EQ(average(std::array{field(9, 0), field(2, 0.1F)}).at(0, 0)[0], 2);
}

TEST(Gaps, AreFilledFromAroundAndNeverWithZero) {
  cv::Mat image(40, 40, CV_32F, cv::Scalar(0.6));
  cv::Mat known(40, 40, CV_8U, cv::Scalar(255));
  image.colRange(0, 25) = kMissing;
  known.colRange(0, 25) = 0;
  EXPECT_TRUE(cv::checkRange(fill_gaps(image, known), true, nullptr, 0.59, 0.61));
}

TEST(Kernels, ColumnsAreSummedExactlyAsAPlainLoopWould) {
  const cv::Mat older = cloud_sheet(0, 0);
  const cv::Mat newer = cloud_sheet(3, 1);
  constexpr std::size_t kColumns = 151;
  std::array<float, kColumns> sums{};
  kernels::sum_columns(
      {older.ptr<float>(2), newer.ptr<float>(7) + 5, older.step1(), newer.step1(), 75, kColumns},
      sums.data());
  double total = 0;
  for (int column = 0; std::cmp_less(column, kColumns); ++column) {
    float sum = 0;
    for (int row = 0; row < 75; ++row) {
      const float difference =
          newer.at<float>(row + 7, column + 5) - older.at<float>(row + 2, column);
      sum += difference * difference;
    }
    EXPECT_EQ(sums[column], sum);
    total += sum;
  }
  EXPECT_DOUBLE_EQ(kernels::total(sums.data(), kColumns), total);
}

TEST(Kernels, AShiftedRowIsSampledAsSinglePixelsAre) {
  const cv::Mat image = cloud_sheet(0, 0).colRange(0, 101);
  cv::Mat_<cv::Vec2f> shifts(1, image.cols);
  cv::RNG(1).fill(shifts, cv::RNG::UNIFORM, -30, 30);
  shifts(3)[0] = kMissing;
  std::vector<float> row(image.cols);
  kernels::fetch_row({image.ptr<float>(), static_cast<int>(image.step1()), image.cols, image.rows},
                     20, shifts.ptr<float>(), row.data());
  for (int column = 0; column < image.cols; ++column) {
    EXPECT_FLOAT_EQ(row[column],
                    sample<float>(image, column + shifts(column)[0], 20 + shifts(column)[1]));
  }
}

}  // namespace
}  // namespace pampero::motion
