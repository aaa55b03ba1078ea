#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "sources/http_client.h"

namespace pampero::sources {

/// The bytes [begin, end) of a file.
struct ByteRange {
  static constexpr std::uint64_t kToTheEnd = std::numeric_limits<std::uint64_t>::max();

  std::uint64_t begin = 0;
  std::uint64_t end = kToTheEnd;

  bool operator==(const ByteRange&) const = default;
};

struct FetchedRanges {
  /// One for each range.
  std::vector<std::string> pieces;
  bool ignores_range = false;
};

/// Fetches ranges that ascend and do not overlap, one in each request. A server that ignores Range
/// is read once, as far as the last. Each request is tried again as `client` does it, and then
/// Unavailable is thrown, as it is for a file that is absent or too short.
[[nodiscard]] FetchedRanges fetch_ranges(HttpClient& client, const std::string& url,
                                         const std::vector<ByteRange>& ranges,
                                         const std::stop_token& stop);

}  // namespace pampero::sources
