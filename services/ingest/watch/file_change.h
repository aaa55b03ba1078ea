#pragma once

#include <cstdint>
#include <optional>
#include <utility>

namespace pampero::ingest_service {

/// Tells from the fingerprints of some files when to read them again.
class FileChange {
 public:
  /// A file that is being written waits until it is still; but one that never is, is read anyway.
  [[nodiscard]] bool is_due(std::uint64_t fingerprint) {
    constexpr int kMostLooksWaited = 3;
    if (fingerprint == read_) return false;
    const bool is_still = std::exchange(seen_, fingerprint) == fingerprint;
    if (read_ && !is_still && ++looks_waited_ <= kMostLooksWaited) return false;
    looks_waited_ = 0;
    read_ = fingerprint;
    return true;
  }

  /// The fingerprint when they were last due.
  [[nodiscard]] std::uint64_t edition() const { return read_.value_or(0); }

 private:
  std::optional<std::uint64_t> read_;
  std::uint64_t seen_ = 0;
  int looks_waited_ = 0;
};

}  // namespace pampero::ingest_service
