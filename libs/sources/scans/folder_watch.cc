#include "sources/scans/folder_watch.h"

#include <spdlog/spdlog.h>

#include "core/error.h"
#include "sources/scans/bucket_watch.h"

namespace pampero::sources {

std::vector<Candidate> FolderWatch::look(Time from, Time since) {
  const std::string downloads = (download_folder(*region_) / "").string();
  std::map<std::string, Watched> present;
  std::vector<Candidate> scans;
  Time first_arriving = kDistantFuture;
  for (const auto& path : image_files(*region_)) {
    const auto name = formats::parse_abi_name(path.filename().string());
    if ((name && name->start < from) ||
        (region_->images.s3 && path.native().starts_with(downloads))) {
      continue;
    }
    Watched& file = present[path.string()] = files_[path.string()];
    examine(path, file);
    if (file.settled && file.identity->start >= from) scans.push_back({path, *file.identity});
    if (file.settled || file.given_up) continue;
    if (file.identity || (name && name->band <= 3)) {
      const Time slot = slot_of(file.identity ? file.identity->start : name->start, region_->step);
      if (slot > since) first_arriving = std::min(first_arriving, slot);
    }
  }
  files_ = std::move(present);
  std::erase_if(scans, [&](const Candidate& scan) {
    return slot_of(scan.identity.start, region_->step) >= first_arriving;
  });
  return scans;
}

void FolderWatch::examine(const std::filesystem::path& path, Watched& file) const {
  std::error_code vanished;
  const auto size = std::filesystem::file_size(path, vanished);
  const auto modified = std::filesystem::last_write_time(path, vanished);
  const Clock::time_point now = Clock::now();
  if (size != file.size || modified != file.modified) {
    file = {.size = size, .modified = modified, .changed = now};
  }
  if (!file.identity && !file.given_up) {
    try {
      file.identity = formats::identify_scan(path);
    } catch (const InputError& error) {
      file.given_up = now - file.changed >= options_.patience;
      if (file.given_up) spdlog::warn("{} (passed over)", error.what());
    }
  }
  // A whole header is not enough: some programs give a file its full size and then fill it in.
  // One that was last written long ago needs no watching.
  const auto age = std::filesystem::file_time_type::clock::now() - modified;
  file.settled =
      file.identity && (now - file.changed >= options_.settle || age > options_.patience);
}

}  // namespace pampero::sources
