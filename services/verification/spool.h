#pragma once

#include <cstdint>
#include <cstdio>
#include <map>
#include <memory>
#include <string>

namespace pampero::verification_service {

/// Holds bytes until they are taken back: the first few megabytes in memory, and the rest in a
/// file of the temporary folder, which has no name and goes with the process.
class Spool {
 public:
  struct Ticket {
    std::string held;  ///< Empty if the bytes are in the file.
    std::int64_t offset = 0;
    std::size_t size = 0;
  };

  explicit Spool(std::size_t most_in_memory = 16 << 20) : room_(most_in_memory) {}

  /// Both throw Unavailable if the disk fails, as when it is full.
  [[nodiscard]] Ticket put(std::string bytes);
  [[nodiscard]] std::string take(Ticket ticket);

 private:
  void open();

  std::size_t room_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
  std::int64_t end_ = 0;
  /// The places of what has been taken, by their size. Forecasts are much alike, so the file does
  /// not grow beyond what waits at one time.
  std::multimap<std::size_t, std::int64_t> free_;
};

}  // namespace pampero::verification_service
