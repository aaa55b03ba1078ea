#include "sources/scans/scans.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "core/error.h"
#include "service/codec.h"

namespace pampero::sources {
namespace {

namespace fs = std::filesystem;

/// Files whose starts are this close are bands or products of one scan.
constexpr Duration kSameScan{20};

bool is_hidden_or_partial(const fs::path& path) {
  const fs::path extension = path.extension();
  return path.filename().string().starts_with('.') || extension == ".part" ||
         extension == ".partial" || extension == ".tmp" || extension == ".crdownload";
}

/// A mirror of all sixteen bands would bury every other warning, so only the first few are named.
class InfraredWarnings {
 public:
  /// Whether the file is one to keep quiet about.
  bool suppress(const fs::path& path) {
    const auto name = formats::parse_abi_name(path.filename().string());
    return name && name->band > 3 && ++count_ > kNamed;
  }

  void summarise(const fs::path& folder) const {
    if (count_ <= kNamed) return;
    spdlog::warn("{}: {} more files of infrared bands (passed over)", folder.string(),
                 count_ - kNamed);
  }

 private:
  static constexpr int kNamed = 16;
  int count_ = 0;
};

}  // namespace

std::vector<v1::ScanFile> list_scans(const config::Region& region) {
  std::vector<Candidate> candidates;
  InfraredWarnings infrared;
  for (const fs::path& path : image_files(region)) {
    if (infrared.suppress(path)) continue;
    try {
      candidates.push_back({path.string(), formats::identify_scan(path)});
    } catch (const InputError& error) {
      spdlog::warn("{} (passed over)", error.what());
    }
  }
  infrared.summarise(region.images.folder);

  std::vector<v1::ScanFile> scans;
  for (const Candidate& scan : choose_scans(std::move(candidates), region.step)) {
    scans.push_back(to_scan_file(region, scan));
  }
  return scans;
}

Time slot_of(Time start, Duration step) {
  return ceil_to(start - std::min<Duration>(std::chrono::minutes{3}, step / 2), step);
}

std::vector<Candidate> choose_scans(std::vector<Candidate> candidates, Duration step) {
  std::ranges::stable_sort(candidates, {}, [](const Candidate& c) { return c.identity.start; });
  std::map<Time, Candidate> best;
  Time scan_start = kDistantPast;
  Duration cadence{};
  for (Candidate& candidate : candidates) {
    const Time start = candidate.identity.start;
    if (start - scan_start > kSameScan) cadence = start - std::exchange(scan_start, start);
    const Time slot = slot_of(start, step);
    const bool next_is_nearer = start < slot - kSameScan && slot_of(start + cadence, step) == slot;
    if (next_is_nearer) continue;

    const auto merit = [&](const Candidate& c) {
      return std::tuple(c.identity.rank, std::chrono::abs(c.identity.start - slot), c.path);
    };
    const auto held = best.find(slot);
    if (held == best.end() || merit(candidate) < merit(held->second)) {
      best[slot] = std::move(candidate);
    }
  }
  std::vector<Candidate> chosen;
  chosen.reserve(best.size());
  for (auto& [slot, candidate] : best) chosen.push_back(std::move(candidate));
  return chosen;
}

v1::ScanFile to_scan_file(const config::Region& region, const Candidate& scan) {
  v1::ScanFile file;
  file.set_region(region.id);
  file.set_path(scan.path);
  *file.mutable_slot() = service::to_proto(slot_of(scan.identity.start, region.step));
  return file;
}

std::vector<fs::path> image_files(const config::Region& region) {
  std::vector<fs::path> files;
  std::error_code error;
  // On its own first, since the walk below would take a folder that it may not read as empty.
  const fs::directory_iterator top(region.images.folder, error);
  if (error) {
    throw InputError(fmt::format("{}: {}; set `images` of region \"{}\" to its folder of scans",
                                 region.images.folder.string(), error.message(), region.id));
  }
  fs::recursive_directory_iterator entry(fs::absolute(region.images.folder),
                                         fs::directory_options::skip_permission_denied, error);
  for (; entry != fs::end(entry); entry.increment(error)) {
    std::error_code vanished;
    if (is_hidden_or_partial(entry->path())) {
      entry.disable_recursion_pending();
    } else if (entry->is_regular_file(vanished)) {
      files.push_back(entry->path());
    }
  }
  if (error) {
    throw Unavailable(fmt::format("{}: {}", region.images.folder.string(), error.message()));
  }
  std::ranges::sort(files);
  return files;
}

}  // namespace pampero::sources
