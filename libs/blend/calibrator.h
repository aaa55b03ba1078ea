#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <vector>

#include "core/distribution.h"
#include "core/time.h"

namespace pampero::blend {

/// Keeps a forecast's intervals honest, by what came of its earlier ones.
///
/// For each band of leads it counts where in their distributions the readings fell, and gives each
/// level the place below which that share of them did, as conformal methods do. The counts fade
/// with a half-life of 45 days. Two CUSUM tests watch the central 80%, and when one finds that the
/// errors have changed, all from before the change is forgotten at once. The mean is never moved.
struct Calibrator {
  static constexpr std::size_t kBins = 30;
  /// Days of readings, by their normal score.
  using Counts = std::array<double, kBins>;

  struct Watch {
    double excess = 0;  ///< Days outside the interval, or inside it, beyond what chance allows.
    Counts since{};     ///< Since the excess was last nothing.
  };

  struct Band {
    Counts counts{};
    Watch too_narrow;
    Watch too_wide;
    Time last_trial = kDistantPast;
  };

  /// A forecast that waits for its reading.
  struct Trial {
    Time valid_time;
    Duration span{0};
    std::uint32_t band = 0;
    double days = 0;  ///< That it stands for.
    Quantiles quantiles{};
  };

  /// What a forecast is of: the mean over `span` up to `valid_time`.
  struct Target {
    Time valid_time;
    Duration span{0};
    Duration lead{0};
    /// A day's energy errs otherwise than its steps do, and has bands of its own.
    bool is_day = false;
  };

  Calibrator() = default;
  Calibrator(double prior_days, double hours_a_day)
      : prior_days(prior_days), hours_a_day(hours_a_day) {}

  /// The forecasts' own spread counts for so many days of readings.
  double prior_days = 15;
  /// The hours of a day in which there is something to forecast.
  double hours_a_day = 24;
  std::map<std::uint32_t, Band> bands;
  std::vector<Trial> trials;

  /// The result may pass the variable's bounds.
  [[nodiscard]] Distribution calibrated(const Distribution& raw, const Target& target);
  /// Keeps the forecast as a trial, unless its band has one near that time.
  void expect(const Distribution& raw, const Target& target);
  /// Learns from the trials that now have a reading, and drops those that end before `oldest`.
  void verify(const std::function<double(Time valid_time, Duration span)>& mean_over, Time oldest);
  /// Learns from one that was kept elsewhere.
  void learn(const Trial& trial, double reading);

  [[nodiscard]] static std::uint32_t band_of(const Target& target);

 private:
  [[nodiscard]] Band& band(std::uint32_t number);
  [[nodiscard]] const Quantiles& scores(std::uint32_t number);

  std::map<std::uint32_t, Quantiles> scores_;
};

/// The same for the probability of an event: by how often it came when it was about that likely.
struct ChanceCalibrator {
  static constexpr std::array kKnots{0.0, 0.05, 0.15, 0.35, 0.65, 1.0};

  struct Trial {
    Time valid_time;
    double chance = 0;
  };

  /// For each knot: the days near it, and the events beyond those expected on them.
  std::array<double, kKnots.size()> days{};
  std::array<double, kKnots.size()> surplus{};
  std::vector<Trial> trials;
  Time last_trial = kDistantPast;

  [[nodiscard]] double calibrated(double chance) const;
  void expect(double chance, Time valid_time);
  /// `happened` gives 1, 0 or missing.
  void verify(const std::function<double(Time)>& happened, Duration step, Time oldest);
};

}  // namespace pampero::blend
