#pragma once

#include <map>
#include <optional>
#include <string_view>

#include "config/config.h"
#include "core/table.h"
#include "pampero/v1/models.pb.h"
#include "pampero/v1/scores.pb.h"
#include "scores/sums.h"

/// What counts as having happened. The live service and the commands both score by these rules.
namespace pampero::verification_service {

/// A site, or a portfolio seen as one.
struct Subject {
  config::Site site;
  bool is_portfolio = false;

  /// Whether a forecast for the step that ends at `time` is scored: solar ones only by daylight.
  [[nodiscard]] bool scores_at(Time time) const;

  /// Whether anything could ever tell how a forecast of this variable did.
  [[nodiscard]] bool can_verify(v1::Variable variable) const;

  /// Whether a reading is stuck depends on those this far to either side of it.
  [[nodiscard]] Duration reach() const;
};

using Subjects = std::map<std::string, Subject, std::less<>>;
[[nodiscard]] Subjects subjects_of(const config::Config& config);

/// Of a site or a portfolio; zero for anything else.
[[nodiscard]] double capacity_of(const config::Config& config, std::string_view id);

/// Where a table comes from: topics::kMeasurements or topics::kEstimates.
enum class Source { kMeasurements, kEstimates };

struct Observation {
  double value = kMissing;
  double cos_zenith = kMissing;
  double clearness = kMissing;
};

/// A variable, and what it is held against.
struct Target {
  v1::Variable variable;
  v1::Truth truth;

  auto operator<=>(const Target&) const = default;
};

using Observations = std::map<Target, std::map<Time, Observation>>;

/// The values of a table that are scored: those by daylight that pass quality control.
/// Measurements are at the subject's step; estimates may be finer.
[[nodiscard]] Observations observe(const Subject& subject, Source source, const Table& table);

/// What quality control removes from a site's measurements, for a report.
[[nodiscard]] std::vector<v1::FitSection> quality_sections(const config::Site& site,
                                                           const Table& table);

/// The pair refers into `forecast` and `step`.
[[nodiscard]] scores::Pair make_pair(const v1::Forecast& forecast, const v1::Step& step,
                                     const Observation& observation);

[[nodiscard]] Duration lead_of(const v1::Forecast& forecast, const v1::Step& step);

}  // namespace pampero::verification_service
