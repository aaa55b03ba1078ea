#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "core/distribution.h"
#include "core/location.h"
#include "core/time.h"

namespace pampero::portfolio {

struct Member {
  bool is_farm = false;
  double capacity_mw = 0;
  std::optional<Location> location;  ///< Only a farm may be without one.
};

/// What a member forecasts for one step, in MW. The mean is missing for one that is absent.
struct Part {
  Distribution power;
  double potential = kMissing;
  double reference = kMissing;
  std::span<const float> paths;
};

/// Leads of up to 1 hour, up to 6 hours, and longer: errors go together more as the lead grows.
using ByLead = std::array<double, 3>;

/// The mean correlation between the errors of two members of a kind.
struct Correlations {
  ByLead plants{};
  ByLead farms{};
};

/// Judged by their distances, among a sample of the members of a large portfolio.
[[nodiscard]] Correlations correlations_of(std::span<const Member> members);

/// The correlation that, between any two farms, gives the spread of their summed paths. `steps` has
/// a part for each member at each step. It is missing unless all farms have as many paths.
[[nodiscard]] double correlation_of_paths(std::span<const Member> members,
                                          std::span<const std::vector<Part>> steps);

struct Total {
  /// It has a spread if any member has.
  Distribution power;
  double potential = 0;
  double reference = 0;
  std::vector<std::size_t> absent;
  double absent_mw = 0;
};

/// Adds the members up over the step that ends at `valid_time`. Sun and wind err independently. An
/// absent member is estimated, with a wide spread. Nothing is returned if all are absent.
[[nodiscard]] std::optional<Total> add_up(std::span<const Member> members,
                                          std::span<const Part> parts,
                                          const Correlations& correlations, Time valid_time,
                                          Duration step, Duration lead);

}  // namespace pampero::portfolio
