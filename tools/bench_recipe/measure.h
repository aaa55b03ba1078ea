#pragma once

#include <array>
#include <functional>
#include <string>
#include <vector>

namespace pampero::bench_images {

/// Seconds on the wall clock, and of CPU on all threads.
struct Cost {
  double wall = 0;
  double cpu = 0;
};

[[nodiscard]] Cost cost_of(const std::function<void()>& work);

inline constexpr std::array kStages{"ingest", "motion", "imagecast", "irradiance", "pv"};

/// What one scan costs.
struct Measurement {
  Cost total;
  std::array<double, kStages.size()> stage_wall{};
  double peak_mb = 0;
  /// The process's, while the stage ran.
  std::array<double, kStages.size()> stage_peak_mb{};
};

/// The most memory that this process has had resident since the last call.
[[nodiscard]] double take_peak_mb();

/// The one in the middle by wall time.
[[nodiscard]] Measurement median(std::vector<Measurement> measurements);

/// Of another program, whose output is dropped. Throws if it fails.
[[nodiscard]] Measurement of_command(std::vector<std::string> words);

/// Runs `work` in a process of its own, so that `peak_mb` is its alone. Throws if it fails.
Measurement in_child(const std::function<Measurement()>& work);

}  // namespace pampero::bench_images
