#pragma once

#include <chrono>
#include <cstdint>
#include <string>

namespace pampero::sources {

/// Tells in the log how large a download will be, and then every few seconds how far it is.
class DownloadProgress {
 public:
  /// It says nothing.
  DownloadProgress() = default;
  /// `part_name` is plural: "files".
  DownloadProgress(std::string source, std::size_t runs, std::size_t parts, std::string part_name)
      : source_(std::move(source)), runs_(runs), parts_(parts), part_name_(std::move(part_name)) {}

  /// Before a part is downloaded. The first one's size stands for all.
  void expect(std::uint64_t part_bytes);
  void advance(std::uint64_t part_bytes);

 private:
  using Clock = std::chrono::steady_clock;

  std::string source_;
  std::size_t runs_ = 0;
  std::size_t parts_ = 0;
  std::string part_name_;
  bool has_begun_ = false;
  std::size_t done_ = 0;
  std::uint64_t bytes_ = 0;
  Clock::time_point started_ = Clock::now();
  Clock::time_point shown_ = started_;
};

}  // namespace pampero::sources
