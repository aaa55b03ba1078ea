#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "core/random.h"
#include "pampero/v1/report.pb.h"
#include "replay/inputs.h"
#include "services/verification/costs.h"
#include "services/verification/scorer.h"
#include "tools/pampero/market_options.h"
#include "tools/pampero/options.h"
#include "tools/pampero/plant_notices.h"

namespace pampero::cli {

/// Scores forecasts against a configuration's own files, and presents the result.
class Scoring {
 public:
  /// `config` and `inputs` must outlive it.
  Scoring(const config::Config& config, const replay::Inputs& inputs, MarketTerms terms = {});
  Scoring(const Scoring&) = delete;
  Scoring& operator=(const Scoring&) = delete;

  [[nodiscard]] verification_service::Scorer& scorer() { return scorer_; }

  /// Has the forecast's method compared with the others of its site. The first is their baseline.
  /// Call it before any forecast is added.
  void compare(const v1::Forecast& forecast);

  /// Under a gate, it is scored only in `finish`, and only where it stood when the gate closed.
  void add_forecast(const v1::Forecast& forecast);

  /// For forecasts that are added as they are issued: all that is issued or estimated up to `time`
  /// has come. This scores what it can, and lets go of what is no longer needed.
  void settle(Time time);

  /// Prints the scorecard, and writes scores.csv, report.html, and where they have rows,
  /// comparison.csv and savings.csv. `report` comes with its title, and any notes, tables and
  /// sections of the command's own.
  void finish(const std::filesystem::path& out, v1::Report report);

 private:
  struct Sample {
    std::size_t seen = 0;
    std::vector<std::pair<float, float>> pairs;
  };

  void on_pairs(const verification_service::CardKey& key, const v1::Forecast& forecast,
                std::span<const verification_service::Scorer::ScoredStep> steps);
  /// Whether the report may yet show the site.
  [[nodiscard]] bool may_be_reported(const std::string& site);
  void pass_gate(v1::Report& report);
  void add_comparison(const std::filesystem::path& out, v1::Report& report) const;
  void add_money(const std::filesystem::path& out, v1::Report& report) const;
  void sample(Sample& reservoir, const scores::Pair& pair, double unit);
  void add_cards(v1::Report& report, const std::vector<v1::Scorecard>& scorecards);

  const config::Config& config_;
  verification_service::Scorer scorer_;
  std::map<verification_service::CardKey, Sample> samples_;
  std::set<std::string> first_sites_;  ///< By name, of those that have been scored.
  Time settled_ = kDistantPast;
  Random random_{"scatter"};
  std::map<std::string, std::pair<Time, Time>> scored_spans_;
  const replay::Inputs& inputs_;
  std::optional<market::Gate> gate_;
  std::optional<market::GateKeeper> gate_keeper_;
  std::optional<verification_service::Costs> costs_;
  std::map<std::string, std::set<std::string>> compared_;  ///< Methods, by site.
  verification_service::Comparison by_error_;
  verification_service::Comparison by_cost_;
  PlantNotices notices_;
};

}  // namespace pampero::cli
