#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/missing.h"

/// Scores are kept as plain sums. Two sets of sums merge into those of all their pairs, and a pair
/// added with weight -1 is taken out again, which is how a correction is made.
/// An error is forecast - measured. A score of no pairs is kMissing.
namespace pampero::scores {

/// One forecast beside what happened.
struct Pair {
  double measured = kMissing;
  double mean = kMissing;
  double lower = kMissing;
  double upper = kMissing;
  std::span<const double> levels;     ///< Ascending.
  std::span<const double> quantiles;  ///< One for each level, or none.
  double reference = kMissing;
  std::string_view reference_method;
  /// The size of a large value: the capacity, 1000 W/m², or a reflectance of 1.
  double scale = 1;
  double cos_zenith = kMissing;
  double clearness = kMissing;
};

struct ErrorSums {
  /// MAPE leaves out measurements below this share of the scale, which would swamp it.
  static constexpr double kLeastForMape = 0.05;

  double count = 0;
  double measured = 0;
  double error = 0;
  double absolute = 0;
  double squared = 0;
  double relative_count = 0;
  double relative = 0;

  void add(const Pair& pair, double weight = 1);
  void merge(const ErrorSums& other);

  [[nodiscard]] double mean_measured() const;
  [[nodiscard]] double bias() const;
  [[nodiscard]] double mae() const;
  [[nodiscard]] double rmse() const;
  /// The standard deviation of the errors.
  [[nodiscard]] double sde() const;
  /// As a fraction.
  [[nodiscard]] double mape() const;
};

/// The forecast's errors and the reference's, on the pairs that have both.
struct SkillSums {
  double count = 0;
  double absolute = 0;
  double squared = 0;
  double reference_absolute = 0;
  double reference_squared = 0;

  void add(const Pair& pair, double weight = 1);
  void merge(const SkillSums& other);

  [[nodiscard]] double reference_rmse() const;
  /// 1 - RMSE / the reference's RMSE; missing when the reference is perfect.
  [[nodiscard]] double skill() const;
  [[nodiscard]] double mae_skill() const;
};

/// How often the measurement fell below one quantile. A tie counts as half.
struct Tally {
  double level = 0;
  double count = 0;
  double below = 0;
};

struct DistributionSums {
  double count = 0;
  double pinball = 0;
  double crps = 0;
  double interval_count = 0;
  double covered = 0;
  double width = 0;
  std::vector<Tally> reliability;  ///< By ascending level.

  /// A new one if the level has none.
  Tally& tally_at(double level);
  void add(const Pair& pair, double weight = 1);
  void merge(const DistributionSums& other);

  /// The mean over the pairs and their levels.
  [[nodiscard]] double mean_pinball() const;
  [[nodiscard]] double mean_crps() const;
  [[nodiscard]] double coverage() const;
  [[nodiscard]] double mean_width() const;
};

/// All the sums of one group of pairs.
struct Sums {
  ErrorSums errors;
  DistributionSums distribution;
  std::map<std::string, SkillSums, std::less<>> references;  ///< By the reference's name.

  void add(const Pair& pair, double weight = 1);
  void merge(const Sums& other);

  /// The reference that the most pairs have, or empty.
  [[nodiscard]] std::string main_reference() const;
};

[[nodiscard]] double pinball_loss(double level, double quantile, double measured);

/// The continuous ranked probability score of the distribution whose quantile function is linear
/// between the given quantiles and flat beyond them: twice the integral of the pinball loss.
[[nodiscard]] double crps(std::span<const double> levels, std::span<const double> quantiles,
                          double measured);

}  // namespace pampero::scores
