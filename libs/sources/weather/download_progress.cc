#include "sources/weather/download_progress.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <utility>

namespace pampero::sources {
namespace {

std::string describe_bytes(std::uint64_t bytes) {
  const auto count = static_cast<double>(bytes);
  return count >= 1e9   ? fmt::format("{:.1f} GB", count / 1e9)
         : count >= 1e6 ? fmt::format("{:.0f} MB", count / 1e6)
                        : fmt::format("{:.0f} kB", count / 1e3);
}

}  // namespace

void DownloadProgress::expect(std::uint64_t part_bytes) {
  constexpr std::uint64_t kLongDownload = 1'000'000'000;
  if (parts_ == 0 || std::exchange(has_begun_, true)) return;
  spdlog::info("{}: fetching {} run(s) in {} {}, about {}{}", source_, runs_, parts_, part_name_,
               describe_bytes(part_bytes * parts_),
               part_bytes * parts_ < kLongDownload
                   ? ""
                   : ". If it is stopped it resumes; a shorter history or horizon, or every: 24h, "
                     "makes it smaller");
}

void DownloadProgress::advance(std::uint64_t part_bytes) {
  bytes_ += part_bytes;
  const auto now = Clock::now();
  if (++done_ >= parts_ || now - shown_ < std::chrono::seconds{5}) return;
  shown_ = now;
  const std::chrono::duration<double, std::ratio<60>> spent = now - started_;
  spdlog::info("{}: {} of {} {}, {}, about {:.0f} min left", source_, done_, parts_, part_name_,
               describe_bytes(bytes_), std::max(spent.count() * (parts_ - done_) / done_, 1.0));
}

}  // namespace pampero::sources
