#pragma once

#include <chrono>
#include <functional>
#include <mutex>
#include <string>
#include <vector>

#include "archive/archive.h"
#include "archive/arrivals.h"

namespace pampero::gateway_service {

/// Reads the new forecasts of all sites in order of arrival. The list is in the archive, and a
/// reader holds nothing but its place in it. So a slow reader delays no other, and any reader can
/// resume on any replica. It may be used from any thread.
class Feed {
 public:
  /// A place on the list.
  struct Cursor {
    std::string generation;
    std::int64_t next = 1;

    [[nodiscard]] std::string token() const;
    /// Throws InputError for text that `token` did not make.
    [[nodiscard]] static Cursor from_token(const std::string& token);
  };
  struct Item {
    v1::Forecast forecast;
    Cursor after;
  };
  using Filter = std::function<bool(const std::string& site, v1::Variable variable)>;

  explicit Feed(archive::Archive& archive) : archive_(&archive) {}

  /// The place after the newest item.
  [[nodiscard]] Cursor end();

  /// Moves the cursor past some items, and returns those that are wanted. If there are none to
  /// pass, it first sleeps for a twentieth of a second. Throws Refusal when the cursor's items have
  /// expired. A cursor from before the store was restored or emptied goes back to where the
  /// two lists part.
  [[nodiscard]] std::vector<Item> read(Cursor& cursor, const Filter& wanted);

 private:
  [[nodiscard]] archive::ArrivalsHead recent_head();

  archive::Archive* archive_;
  std::mutex mutex_;
  archive::ArrivalsHead head_;
  std::chrono::steady_clock::time_point head_expires_;
};

}  // namespace pampero::gateway_service
