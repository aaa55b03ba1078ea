#include "sources/weather/grib_index.h"

#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>
#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <array>
#include <set>

#include "formats/tables/encoding.h"

namespace pampero::sources {
namespace {

struct WantedMessage {
  /// The variable and its level, as the index has them.
  std::string_view name;
  WeatherUses uses;
  /// Without it the file is of no such use.
  bool is_essential = false;
};

constexpr WeatherUses kForBoth = kForSun | kForWind;

constexpr auto kNoaaMessages = std::to_array<WantedMessage>({
    {"DSWRF:surface", kForSun, true},
    {"VDDSF:surface", kForSun},
    {"TCDC:entire atmosphere", kForSun},
    {"APCP:surface", kForSun},
    {"SNOD:surface", kForSun},
    {"TMP:2 m above ground", kForBoth},
    {"RH:2 m above ground", kForBoth},
    {"UGRD:10 m above ground", kForBoth},
    {"VGRD:10 m above ground", kForBoth},
    {"UGRD:80 m above ground", kForWind},
    {"VGRD:80 m above ground", kForWind},
    {"UGRD:100 m above ground", kForWind},
    {"VGRD:100 m above ground", kForWind},
    {"GUST:surface", kForWind},
    {"PRES:surface", kForWind},
});

constexpr auto kEcmwfMessages = std::to_array<WantedMessage>({
    {"ssrd:sfc", kForSun, true},
    {"tcc:sfc", kForSun},
    {"tp:sfc", kForSun},
    {"sf:sfc", kForSun},
    {"2t:sfc", kForBoth},
    {"2d:sfc", kForBoth},
    {"10u:sfc", kForBoth},
    {"10v:sfc", kForBoth},
    {"100u:sfc", kForWind},
    {"100v:sfc", kForWind},
    {"10fg:sfc", kForWind},
    {"10fg3:sfc", kForWind},
    {"sp:sfc", kForWind},
});

struct IndexEntry {
  std::string name;
  ByteRange range;
  /// It serves only if no other entry has its name.
  bool is_second_best = false;
};

[[noreturn]] void refuse_line(std::string_view line) {
  throw Unavailable(fmt::format("{} is not a line of an index", formats::quote(line)));
}

/// "653:461714428:d=2025080100:DSWRF:surface:6-7 hour ave fcst:", and any qualifier after that.
std::vector<IndexEntry> read_noaa_index(const std::vector<std::string>& lines) {
  std::vector<IndexEntry> entries;
  std::set<std::uint64_t> offsets;
  for (const std::string& line : lines) {
    const std::vector<std::string> cells = absl::StrSplit(line, ':');
    std::uint64_t offset = 0;
    if (cells.size() < 6 || !absl::SimpleAtoi(cells[1], &offset)) refuse_line(line);
    offsets.insert(offset);
    if (cells.size() > 6 && !cells[6].empty()) continue;
    // Of light the mean is better, and of anything else the instant.
    const bool is_mean = cells[5].contains(" ave ");
    entries.push_back({cells[3] + ":" + cells[4], {offset}, is_mean != (cells[3] == "DSWRF")});
  }
  // The fields of one message share its offset.
  for (IndexEntry& entry : entries) {
    const auto next = offsets.upper_bound(entry.range.begin);
    if (next != offsets.end()) entry.range.end = *next;
  }
  return entries;
}

std::vector<IndexEntry> read_ecmwf_index(const std::vector<std::string>& lines) {
  std::vector<IndexEntry> entries;
  for (const std::string& line : lines) {
    try {
      const auto entry = nlohmann::json::parse(line);
      const auto offset = entry.at("_offset").get<std::uint64_t>();
      const std::uint64_t end = offset + entry.at("_length").get<std::uint64_t>();
      if (end <= offset) refuse_line(line);
      entries.push_back(
          {entry.at("param").get<std::string>() + ":" + entry.value("levtype", ""), {offset, end}});
    } catch (const nlohmann::json::exception&) {
      refuse_line(line);
    }
  }
  return entries;
}

std::uint64_t likely_bytes(const std::vector<ByteRange>& messages) {
  std::uint64_t total = 0;
  std::size_t known = 0;
  for (const ByteRange& message : messages) {
    if (message.end == ByteRange::kToTheEnd) continue;
    total += message.end - message.begin;
    ++known;
  }
  return known > 0 ? total / known * messages.size() : 0;
}

std::vector<ByteRange> joined_ranges(std::vector<ByteRange> ranges) {
  std::ranges::sort(ranges, {}, &ByteRange::begin);
  std::vector<ByteRange> joined;
  for (const ByteRange& range : ranges) {
    if (joined.empty() || joined.back().end < range.begin) joined.push_back(range);
    joined.back().end = std::max(joined.back().end, range.end);
  }
  return joined;
}

}  // namespace

IndexChoice choose_messages(GribModel model, std::string_view index, WeatherUses uses) {
  const bool is_ecmwf = model == GribModel::kEcmwf;
  const std::vector<std::string> lines =
      absl::StrSplit(std::string(index), absl::ByAnyChar("\r\n"), absl::SkipWhitespace());
  std::vector<IndexEntry> entries = is_ecmwf ? read_ecmwf_index(lines) : read_noaa_index(lines);
  std::ranges::stable_sort(entries, {}, &IndexEntry::is_second_best);

  IndexChoice choice;
  bool has_hub_wind = false;
  for (const WantedMessage& wanted : is_ecmwf ? std::span<const WantedMessage>(kEcmwfMessages)
                                              : std::span<const WantedMessage>(kNoaaMessages)) {
    if ((wanted.uses & uses) == 0) continue;
    const auto found = std::ranges::find(entries, wanted.name, &IndexEntry::name);
    if (found == entries.end()) {
      if (wanted.is_essential) choice.lacking = "radiation";
      continue;
    }
    choice.ranges.push_back(found->range);
    has_hub_wind |= wanted.name.contains("80") || wanted.name.contains("100");
  }
  if ((uses & kForWind) != 0 && !has_hub_wind) choice.lacking = "wind at 80 or 100 m";
  choice.bytes = likely_bytes(choice.ranges);
  choice.ranges = joined_ranges(std::move(choice.ranges));
  return choice;
}

}  // namespace pampero::sources
