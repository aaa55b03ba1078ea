#include "sources/weather/byte_ranges.h"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "formats/tables/limits.h"

namespace pampero::sources {
namespace {

/// Asks for the first of `ranges`, and fills its piece; or all, if the whole file comes, and then
/// returns true.
bool fetch_from(HttpClient& client, const std::string& url, std::span<const ByteRange> ranges,
                std::span<std::string> pieces, const std::stop_token& stop) {
  constexpr long kPartial = 206;
  constexpr long kBeyondTheEnd = 416;
  const ByteRange first = ranges.front();
  for (std::string& piece : pieces) piece.clear();
  const bool is_open = first.end == ByteRange::kToTheEnd;
  if (!is_open) pieces[0].reserve(std::min(first.end - first.begin, formats::kMostHeldBytes));
  std::uint64_t received = 0;
  std::uint64_t held = 0;
  const HttpReply reply =
      client.get({url,
                  {fmt::format("Range: bytes={}-{}", first.begin,
                               is_open ? "" : std::to_string(first.end - 1))}},
                 stop, [&](long status, std::string_view bytes) {
                   const std::uint64_t at = received + (status == kPartial ? first.begin : 0);
                   received += bytes.size();
                   for (std::size_t i = 0; i < (status == kPartial ? 1 : ranges.size()); ++i) {
                     const std::uint64_t begin = std::max(ranges[i].begin, at);
                     const std::uint64_t end = std::min(ranges[i].end, at + bytes.size());
                     if (begin >= end) continue;
                     pieces[i] += bytes.substr(begin - at, end - begin);
                     held += end - begin;
                   }
                   return held <= formats::kMostHeldBytes && at + bytes.size() <= ranges.back().end;
                 });
  reply.throw_if_busy(url);
  if (held > formats::kMostHeldBytes) {
    throw InputError(fmt::format("{}: its index gives a message of over {} MiB; check the endpoint",
                                 url, formats::kMostHeldBytes >> 20));
  }
  const bool is_whole_file = reply.is_ok() && reply.status != kPartial;
  for (std::size_t i = 0; i < (is_whole_file ? ranges.size() : 1); ++i) {
    const bool has_end = ranges[i].end != ByteRange::kToTheEnd;
    if (has_end ? pieces[i].size() == ranges[i].end - ranges[i].begin : !pieces[i].empty())
      continue;
    throw Unavailable(fmt::format("{}: its index is ahead of the file, which {}", url,
                                  reply.is_ok() || reply.status == kBeyondTheEnd
                                      ? "is still too short"
                                      : fmt::format("gives HTTP {}", reply.status)));
  }
  return is_whole_file;
}

}  // namespace

FetchedRanges fetch_ranges(HttpClient& client, const std::string& url,
                           const std::vector<ByteRange>& ranges, const std::stop_token& stop) {
  FetchedRanges fetched{.pieces = std::vector<std::string>(ranges.size())};
  for (std::size_t i = 0; i < ranges.size() && !fetched.ignores_range; ++i) {
    client.with_retries(stop, [&] {
      fetched.ignores_range = fetch_from(client, url, std::span(ranges).subspan(i),
                                         std::span(fetched.pieces).subspan(i), stop);
    });
  }
  return fetched;
}

}  // namespace pampero::sources
