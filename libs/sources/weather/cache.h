#pragma once

#include <deque>
#include <filesystem>
#include <optional>
#include <span>
#include <vector>

#include "formats/weather/model_field.h"

namespace pampero::sources {

/// What weather is wanted for, as a sum of these. Each needs its own variables.
using WeatherUses = unsigned;
inline constexpr WeatherUses kForSun = 1;
inline constexpr WeatherUses kForWind = 2;

/// The values of some places in one part of a run.
struct WeatherSamples {
  /// From the run's start to the part's last time.
  Duration lead{0};
  WeatherUses uses = 0;
  std::vector<Location> places;
  std::vector<formats::ModelField> fields;

  /// Where each of `wanted` is among `places`.
  [[nodiscard]] std::vector<std::optional<std::size_t>> find(
      std::span<const Location> wanted) const;
};

/// The fields of all `parts` at `places`, with kMissing where no part has a place.
[[nodiscard]] std::vector<formats::ModelField> fields_at(
    std::span<const WeatherSamples* const> parts, std::span<const Location> places);

/// What has been fetched from one source: a folder for each run, and in it a file for each part.
/// A file that is damaged, or of another version, counts as absent. Processes may share the folder.
class WeatherCache {
 public:
  explicit WeatherCache(std::filesystem::path folder) : folder_(std::move(folder)) {}

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }

  /// Good until the next call about another run.
  [[nodiscard]] const std::deque<WeatherSamples>& parts(Time issue_time);

  /// Values are rounded to single precision. If the disk does not take them it warns, and holds
  /// them for as long as the run is among the last few that were used.
  void add(Time issue_time, WeatherSamples samples);

  /// A past run that the provider lacks is not asked for again within a day.
  void mark_absent(Time issue_time);
  [[nodiscard]] bool is_marked_absent(Time issue_time) const;

  void drop_before(Time issue_time) const;

 private:
  [[nodiscard]] std::filesystem::path folder_of(Time issue_time) const;
  std::deque<WeatherSamples>& held(Time issue_time);
  void write(const std::filesystem::path& file, std::string_view bytes);

  std::filesystem::path folder_;
  /// The last used comes last.
  std::deque<std::pair<Time, std::deque<WeatherSamples>>> held_;
  bool has_warned_ = false;
};

}  // namespace pampero::sources
