#include "sources/scans/bucket_watch.h"

#include <fmt/chrono.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <ranges>

#include "core/error.h"
#include "formats/scans/hdf5_file.h"

namespace pampero::sources {
namespace {

constexpr Duration kListEvery{20};
constexpr Duration kLongestBackoff = std::chrono::minutes{5};
constexpr int kMostDownloadRounds = 4;

/// Whether a file is a download, whole or partial, rather than something that a user put there.
bool is_download(const std::string& name) {
  const std::size_t end = name.find(".nc");
  return end != name.npos && formats::parse_abi_name(name.substr(0, end + 3)) &&
         (name.ends_with(".nc") || name.ends_with(".part"));
}

}  // namespace

std::filesystem::path download_folder(const config::Region& region) {
  return std::filesystem::absolute(region.images.folder) / "downloads";
}

void download_newest_scans(const config::Region& region, Time now, int count) {
  if (!region.images.s3) return;
  BucketWatch buckets(region, {});
  // The scan of the slot `now` begins a little after it, and counts as one in a folder would.
  const auto scans =
      choose_scans(buckets.look(kDistantPast, now + region.step / 2, {}), region.step);
  if (scans.empty()) {
    spdlog::warn("region \"{}\": its buckets hold no scan of the {} before {}", region.id,
                 format_duration(region.images.s3->catch_up), format_time(now));
  }
  for (const Candidate& scan : scans | std::views::reverse) {
    if (slot_of(scan.identity.start, region.step) + region.images.delay > now) continue;
    if (buckets.fetch(scan, now, {}) != BucketWatch::Fetch::kPassedOver && --count == 0) break;
  }
  buckets.clean_up();
}

void BucketWatch::Backoff::fail(Time now) {
  next = now + std::min(Duration{5} * (1 << std::min(failures++, 8)), kLongestBackoff);
  error = std::current_exception();
}

BucketWatch::BucketWatch(const config::Region& region, const HttpOptions& options)
    : region_(&region),
      buckets_(&region.images.s3.value()),
      client_(buckets_->endpoint, options),
      listings_(buckets_->names.size()) {
  std::error_code reported_by_the_first_look;
  std::filesystem::create_directories(download_folder(region), reported_by_the_first_look);
}

std::vector<Candidate> BucketWatch::look(Time from, Time now, const std::stop_token& stop) {
  from = std::max(from, now - buckets_->catch_up);
  for (std::size_t i = 0; i < listings_.size(); ++i) {
    if (now < listings_[i].next) continue;
    try {
      list_bucket(i, from, now, stop);
      listings_[i] = {.next = now + kListEvery};
    } catch (const std::runtime_error& error) {
      if (listings_.size() > 1 && listings_[i].failures == 0) spdlog::warn("{}", error.what());
      listings_[i].fail(now);
    }
  }
  if (std::ranges::all_of(listings_, [](const Backoff& listing) { return listing.failures > 0; })) {
    std::rethrow_exception(listings_.front().error);
  }

  std::erase_if(remotes_, [&](const auto& entry) { return entry.second.identity.start < from; });
  std::vector<Candidate> scans;
  for (const auto& [path, remote] : remotes_) {
    if (!remote.passed_over && remote.identity.start <= now)
      scans.push_back({path, remote.identity});
  }
  return scans;
}

void BucketWatch::list_bucket(std::size_t index, Time from, Time now, const std::stop_token& stop) {
  constexpr Duration kHour = std::chrono::hours{1};
  const std::string& bucket = buckets_->names[index];
  // Whole hours, never `start-after`: keys sort by mode and band before time. An hour's last scan
  // arrives in the next, whose own prefix is then still empty.
  for (Time hour = floor_to(from, kHour); hour <= now; hour += kHour) {
    const std::string prefix =
        fmt::format("{}/{:%Y/%j/%H}/", buckets_->product, fmt::gmtime(to_seconds(hour)));
    for (S3Object& object : client_.list(bucket, prefix, stop)) {
      const std::string file_name = object.key.substr(object.key.rfind('/') + 1);
      const auto name = formats::parse_abi_name(file_name);
      if (!name || name->band != buckets_->band) continue;
      formats::ScanIdentity identity = formats::identify_scan(*name);
      // The bucket's place in the list takes over from the satellite's number, the last two digits.
      identity.rank += static_cast<int>(index) - identity.rank % 100;
      Remote& remote = remotes_[(download_folder(*region_) / bucket / file_name).string()];
      remote.object = std::move(object);
      remote.identity = std::move(identity);
    }
  }
}

BucketWatch::Fetch BucketWatch::fetch(const Candidate& scan, Time now,
                                      const std::stop_token& stop) {
  const auto found = remotes_.find(scan.path);
  if (found == remotes_.end()) return Fetch::kPresent;
  Remote& remote = found->second;
  std::error_code absent;
  std::filesystem::last_write_time(scan.path, std::filesystem::file_time_type::clock::now(),
                                   absent);
  if (!absent) return Fetch::kPresent;
  if (now < remote.download.next) std::rethrow_exception(remote.download.error);

  try {
    download(remote, scan.path, stop);
    return Fetch::kDownloaded;
  } catch (const InputError& error) {
    spdlog::warn("{} (passed over)", error.what());
  } catch (const Unavailable& error) {
    remote.download.fail(now);
    if (remote.download.failures < kMostDownloadRounds) throw;
    spdlog::warn("{} (passed over)", error.what());
  }
  remote.passed_over = true;
  return Fetch::kPassedOver;
}

void BucketWatch::download(const Remote& remote, const std::filesystem::path& path,
                           const std::stop_token& stop) {
  spdlog::info("fetching s3://{}/{} ({:.0f} MB)", remote.object.bucket, remote.object.key,
               static_cast<double>(remote.object.size) / 1e6);
  client_.download(remote.object, path, stop);
  try {
    formats::hdf5::check_whole(path);
  } catch (const InputError& error) {
    std::filesystem::remove(path);
    throw InputError(
        fmt::format("s3://{}/{}: {}", remote.object.bucket, remote.object.key, error.what()));
  }
}

void BucketWatch::clean_up() const {
  const auto oldest = std::filesystem::file_time_type::clock::now() - buckets_->keep;
  for (const std::string& bucket : buckets_->names) {
    std::error_code error;  // Another replica may be deleting them too.
    for (const auto& file :
         std::filesystem::directory_iterator(download_folder(*region_) / bucket, error)) {
      if (is_download(file.path().filename()) && file.last_write_time(error) < oldest) {
        std::filesystem::remove(file.path(), error);
      }
    }
  }
}

}  // namespace pampero::sources
