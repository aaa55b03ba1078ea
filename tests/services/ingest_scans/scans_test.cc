#include "sources/scans/scans.h"

#include "image_state/rasters.h"
#include "service/codec.h"
#include "service/topics.h"
#include "services/ingest/service.h"
#include "tests/harness/harness.h"
#include "tests/services/ingest_scans/small_scans.h"

namespace pampero::ingest_service {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

/// The scans chosen from some that begin at these minutes past noon, as (minute, slot's minute).
std::vector<std::pair<int, int>> chosen_minutes(const std::vector<int>& minutes) {
  const Time noon = testing::at("2025-11-15T12:00Z");
  std::vector<sources::Candidate> candidates;
  candidates.reserve(minutes.size());
  for (const int minute : minutes) {
    candidates.push_back({std::to_string(minute), {.start = noon + Duration{60 * minute + 20}}});
  }
  std::vector<std::pair<int, int>> chosen;
  for (const sources::Candidate& scan : sources::choose_scans(candidates, Duration{600})) {
    chosen.emplace_back(std::stoi(scan.path),
                        to_minutes(sources::slot_of(scan.identity.start, Duration{600}) - noon));
  }
  return chosen;
}

TEST(ChooseScans, NoScanCountsForASlotLongBeforeItBegan) {
  using ::testing::Pair;
  EXPECT_THAT(chosen_minutes({30, 15, 0}), ElementsAre(Pair(0, 0), Pair(15, 20), Pair(30, 30)));
}

TEST(ChooseScans, FrequentScansAreThinnedWithoutLookingAhead) {
  using ::testing::Pair;
  EXPECT_THAT(chosen_minutes({1, 6}), ElementsAre(Pair(1, 0)));
  EXPECT_THAT(chosen_minutes({1, 6, 11}), ElementsAre(Pair(1, 0), Pair(11, 10)));
  EXPECT_THAT(chosen_minutes({9, 14, 19, 24}), ElementsAre(Pair(9, 10), Pair(19, 20)));
}

TEST(ListScans, TakesTheBestWholeFileOfEachSlotFromAnyDepth) {
  const testing::Scratch folder;
  const auto images = folder.path() / "images";
  small_scan(images / "2025/319", "14:10", {.band = 1});
  std::filesystem::resize_file(small_scan(images, "14:10"), 5000);
  small_scan(images, "14:00", {.band = 3});
  small_scan(images, "14:00", {.level2 = false});
  small_scan(images, "14:00");
  small_scan(images, "14:20", {.band = 13});
  small_scan(images / ".trash", "14:30");
  folder.write("images/notes.txt", "not a scan");

  const auto config = config::parse(region_yaml(folder), "pampero.yaml");
  const auto scans = sources::list_scans(config.regions[0]);
  ASSERT_THAT(slots(scans), ElementsAre("14:00", "14:10"));
  EXPECT_THAT(scans[0].path(), HasSubstr("CMIPM1-M6C02"));
  EXPECT_THAT(scans[1].path(), HasSubstr("M6C01"));
}

TEST(ListScans, AnAbsentFolderIsAnError) {
  const testing::Scratch folder;
  const auto config = config::parse(region_yaml(folder), "pampero.yaml");
  EXPECT_INPUT_ERROR(sources::list_scans(config.regions[0]),
                     "images: No such file or directory; set `images`");
}

TEST(ImagesConfiguration, RefusesWhatCannotBeMeant) {
  const testing::Scratch folder;
  const auto parse = [&](const char* more) {
    return config::parse(region_yaml(folder, more), "c");
  };
  EXPECT_INPUT_ERROR(parse("bounds: {south: -30, north: -35, west: -58, east: -53}"), "than south");
  EXPECT_INPUT_ERROR(parse("bounds: {south: -35, north: -30, west: -53, east: -58}"), "swapped");
  EXPECT_INPUT_ERROR(parse("bounds: {south: -35, north: -30, west: -58}"), "east");
  EXPECT_INPUT_ERROR(parse("s3: {buckets: [../up]}"), "must name one or more buckets");
  EXPECT_INPUT_ERROR(parse("s3: {buckets: [east], endpoint: localhost}"), "http://");
}

class Ingest : public ::testing::Test {
 protected:
  std::vector<v1::Frame> send(const std::filesystem::path& path, const char* slot = nullptr) {
    v1::ScanFile file;
    file.set_region("r");
    file.set_path(path);
    if (slot != nullptr) *file.mutable_slot() = service::to_proto(on_the_day(slot));
    harness_.send(topics::kScans, "r", file, on_the_day("14:00"));
    return harness_.take<v1::Frame>(topics::kFrames);
  }

  testing::Scratch folder_;
  std::filesystem::path images_ = folder_.path() / "images";
  testing::Harness harness_{region_yaml(folder_), {make_handler}};
};

TEST_F(Ingest, AScanBecomesAFrameWhosePixelsExpire) {
  const v1::Frame frame = send(small_scan(images_, "14:00")).at(0);
  EXPECT_EQ(service::from_proto(frame.slot()), on_the_day("14:00"));
  EXPECT_EQ(service::from_proto(frame.scan_time()), on_the_day("14:00:23"));
  EXPECT_EQ(frame.satellite() + " " + frame.band(), "GOES-19 C02");
  EXPECT_NEAR(image_state::from_proto(frame.grid()).nadir_pixel_km(), 1, 0.01);

  store::Transaction store(harness_.store());
  const cv::Mat pixels = image_state::get_raster(store, frame.reflectance()).value();
  const float first = pixels.at<float>(0, 0);
  EXPECT_EQ(pixels.size(), cv::Size(16, 16));
  store.put("later", store::Blob("write"));
  store.commit(on_the_day("15:31"));
  EXPECT_FALSE(image_state::get_raster(store, frame.reflectance()));
  EXPECT_EQ(pixels.at<float>(0, 0), first);
}

TEST_F(Ingest, ANightScanStillGivesAFrame) {
  EXPECT_EQ(send(small_scan(images_, "04:00")).at(0).daylit_share(), 0);
}

TEST_F(Ingest, OpensNothingOutsideTheRegionsFolder) {
  const auto outside = small_scan(folder_.path() / "images-private", "14:00");
  std::filesystem::create_directory(images_);
  EXPECT_TRUE(send(outside).empty());
  EXPECT_TRUE(send(images_ / "../images-private" / outside.filename()).empty());
}

TEST_F(Ingest, AScanUnderAnotherSlotsNameIsPassedOver) {
  EXPECT_TRUE(send(small_scan(images_, "14:30"), "14:00").empty());
}

TEST(Rasters, AreSharedNotCopiedAndKeepTheirVersion) {
  store::SqliteStore sqlite;
  store::Transaction store(sqlite);
  const cv::Mat image(300, 400, CV_32FC2, cv::Scalar(1, 2));
  v1::Raster raster = image_state::put_raster(store, "key", image, Duration{60});
  store.commit(on_the_day("14:00"));
  EXPECT_EQ(image_state::get_raster(store, raster).value().data, image.data);
  raster.set_format_version(2);
  EXPECT_INPUT_ERROR(image_state::get_raster(store, raster), "layout 2");
  EXPECT_INPUT_ERROR(image_state::from_proto(v1::Grid()), "not that of a geostationary image");
}

}  // namespace
}  // namespace pampero::ingest_service
