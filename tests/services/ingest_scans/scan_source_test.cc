#include "sources/scans/scan_source.h"

#include "tests/services/ingest_scans/mock_s3.h"
#include "tests/services/ingest_scans/small_scans.h"

namespace pampero::ingest_service {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

class Source : public ::testing::Test {
 protected:
  void start(const std::string& more_yaml, const sources::FolderOptions& folder = {.settle = 0ms}) {
    fs::create_directories(images_);
    config_ = config::parse(region_yaml(folder_, more_yaml), "pampero.yaml");
    source_.emplace(
        config_.regions[0],
        sources::SourceOptions{.folder = folder, .s3 = {.attempts = 3, .first_pause = 1ms}});
  }

  /// The slots that come from polling until nothing is left, as a service would.
  std::vector<std::string> drain(const std::string& now) {
    std::vector<v1::ScanFile> all;
    for (int idle = 0; idle < 2;) {
      const auto scans = source_->poll(since_, on_the_day(now));
      idle = scans.empty() ? idle + 1 : 0;
      all.insert(all.end(), scans.begin(), scans.end());
      if (!all.empty()) since_ = service::from_proto(all.back().slot());
    }
    if (!all.empty()) last_path_ = all.back().path();
    return slots(all);
  }

  testing::Scratch folder_;
  fs::path images_ = folder_.path() / "images";
  config::Config config_;
  std::optional<sources::ScanSource> source_;
  Time since_ = kDistantPast;
  std::string last_path_;
};

TEST_F(Source, AHalfWrittenFileWaitsAndHoldsLaterOnesBack) {
  start("");
  small_scan(images_, "14:00");
  fs::resize_file(small_scan(images_, "14:10"), 9000);
  small_scan(images_, "14:20");
  EXPECT_THAT(drain("14:30"), ElementsAre("14:00"));
  small_scan(images_, "14:10");
  EXPECT_THAT(drain("14:30"), ElementsAre("14:10", "14:20"));
}

TEST_F(Source, AFileThatStaysTruncatedIsPassedOver) {
  start("", {.settle = 0ms, .patience = 0ms});
  fs::resize_file(small_scan(images_, "14:10"), 9000);
  small_scan(images_, "14:20");
  EXPECT_THAT(drain("14:30"), ElementsAre("14:20"));
}

TEST_F(Source, AFileOfFullSizeWaitsUntilItStopsChanging) {
  start("", {.settle = 1h, .patience = 1h});
  const auto path = small_scan(images_, "14:00");
  EXPECT_THAT(drain("14:10"), IsEmpty());
  fs::last_write_time(path, fs::file_time_type::clock::now() - 2h);
  EXPECT_THAT(drain("14:10"), ElementsAre("14:00"));
}

class Buckets : public Source {
 protected:
  void watch(const std::string& buckets) {
    start("s3: {buckets: [" + buckets + "], endpoint: '" + s3_.endpoint() + "'}");
  }

  /// Returns the object's bytes.
  std::string upload(const std::string& bucket, const std::string& slot,
                     const simulation::ScanOptions& options = {}, int mode = 6) {
    const fs::path file = small_scan(folder_.path() / "uploads", slot, options);
    std::string name = file.filename();
    name.replace(name.find("M1-M6"), 5, "F-M" + std::to_string(mode));
    std::string bytes = testing::read_file(file);
    s3_.put(bucket + "/ABI-L2-CMIPF/2025/319/" + slot.substr(0, 2) + "/" + name, bytes);
    return bytes;
  }

  [[nodiscard]] std::size_t files_on_disk() const {
    return std::ranges::count_if(fs::recursive_directory_iterator(images_),
                                 [](const auto& entry) { return entry.is_regular_file(); });
  }

  MockS3 s3_;
};

TEST_F(Buckets, ItsBandIsFoundOnEveryPageWhateverTheScanMode) {
  watch("east");
  for (const char* slot : {"14:00", "14:10"}) {
    for (const int band : {1, 2, 13}) upload("east", slot, {.band = band});
  }
  EXPECT_THAT(drain("14:21"), ElementsAre("14:00", "14:10"));
  // Mode 3 sorts before the keys already seen.
  const std::string bytes = upload("east", "14:30", {}, 3);
  EXPECT_THAT(drain("14:46"), ElementsAre("14:30"));
  EXPECT_TRUE(testing::read_file(last_path_) == bytes);
  EXPECT_EQ(files_on_disk(), 3);
}

TEST_F(Buckets, AnHoursLastScanIsFoundWhileTheNextPrefixIsEmpty) {
  watch("east");
  upload("east", "14:40");
  EXPECT_THAT(drain("15:00"), ElementsAre("14:40"));
  upload("east", "14:50");
  EXPECT_THAT(drain("15:01"), ElementsAre("14:50"));
}

TEST_F(Buckets, BusyServersBrokenXmlAndShortFilesAreTriedAgain) {
  watch("east");
  upload("east", "14:00");
  s3_.fail("east", MockS3::Fault::kCutShort, 2);
  EXPECT_THAT(drain("14:01"), ElementsAre("14:00"));
  for (const auto& [slot, fault] :
       {std::pair{"14:10", MockS3::Fault::kBusy}, {"14:20", MockS3::Fault::kCutShort}}) {
    const std::string bytes = upload("east", slot);
    s3_.fail(".nc", fault, 2);
    EXPECT_THAT(drain(std::string(slot) + ":50"), ElementsAre(slot));
    EXPECT_TRUE(testing::read_file(last_path_) == bytes);
  }
}

TEST_F(Buckets, AnOutageIsBackedOffFromAndThenCaughtUpOn) {
  watch("east");
  for (const char* slot : {"11:00", "13:40", "13:50", "14:00"}) upload("east", slot);
  s3_.fail("east", MockS3::Fault::kBusy, 1000);
  for (int second = 0; second < 120; ++second) {
    EXPECT_THROW(std::ignore = source_->poll(since_, on_the_day("14:11") + Duration{second}),
                 Unavailable);
  }
  EXPECT_EQ(s3_.requests(), 5 * 3);  // At 0, 5, 15, 35 and 75 s.
  s3_.fail("east", MockS3::Fault::kBusy, 0);
  EXPECT_THAT(drain("14:15"), ElementsAre("13:40", "13:50", "14:00"));
}

TEST_F(Buckets, AScanThatNeverComesWholeDoesNotBlockTheNext) {
  watch("east");
  for (const char* slot : {"14:00", "14:10", "14:20"}) upload("east", slot);
  s3_.fail("s20253191400", MockS3::Fault::kCutShort, 1000);
  s3_.fail("s20253191410", MockS3::Fault::kGone, 1000);
  for (const char* now : {"14:31", "14:32", "14:33"}) EXPECT_THROW(drain(now), Unavailable);
  EXPECT_THAT(drain("14:34"), IsEmpty());
  EXPECT_THAT(drain("14:35"), ElementsAre("14:20"));
  EXPECT_EQ(files_on_disk(), 1);
}

TEST_F(Buckets, TheFirstBucketIsWaitedForAndTheSecondTakesOver) {
  watch("old, new");
  upload("old", "14:00", {.satellite = 16});
  upload("new", "14:00");
  EXPECT_THAT(drain("14:11"), ElementsAre("14:00"));
  EXPECT_THAT(last_path_, HasSubstr("G16"));

  upload("new", "14:10");
  EXPECT_THAT(drain("14:21"), IsEmpty());
  upload("old", "14:10", {.satellite = 16});
  EXPECT_THAT(drain("14:22"), ElementsAre("14:10"));
  EXPECT_THAT(last_path_, HasSubstr("G16"));

  s3_.fail("old", MockS3::Fault::kGone, 1000);
  upload("new", "14:20");
  EXPECT_THAT(drain("14:31"), IsEmpty());
  EXPECT_THAT(drain("14:33"), ElementsAre("14:20"));
  upload("new", "14:30");
  EXPECT_THAT(drain("14:41"), ElementsAre("14:30"));
  EXPECT_THAT(last_path_, HasSubstr("G19"));
}

TEST_F(Buckets, ABucketThatDoesNotExistIsNamed) {
  watch("typo");
  s3_.fail("typo", MockS3::Fault::kGone, 1000);
  EXPECT_INPUT_ERROR(drain("14:00"), "HTTP 404; check that the bucket exists");
}

TEST_F(Buckets, OldDownloadsAreDeletedAndNothingElse) {
  watch("east");
  upload("east", "14:00");
  ASSERT_THAT(drain("14:11"), ElementsAre("14:00"));
  const std::vector<fs::path> files{last_path_, small_scan(images_, "13:00"),
                                    folder_.write("images/downloads/east/notes.txt", "mine")};
  for (const auto& file : files) fs::last_write_time(file, fs::file_time_type::clock::now() - 2h);
  EXPECT_THAT(drain("14:12"), IsEmpty());
  EXPECT_FALSE(fs::exists(files[0]));
  EXPECT_EQ(files_on_disk(), 2);
}

TEST_F(Buckets, OneRunFetchesOnlyTheNewestScansKnownAtItsTime) {
  watch("east");
  for (const char* slot : {"13:40", "13:50", "14:00", "14:10"}) upload("east", slot);
  sources::download_newest_scans(config_.regions[0], on_the_day("14:05"), 2);
  EXPECT_THAT(slots(sources::list_scans(config_.regions[0])), ElementsAre("13:50", "14:00"));
}

}  // namespace
}  // namespace pampero::ingest_service
