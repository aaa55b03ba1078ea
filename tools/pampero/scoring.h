#pragma once

#include <filesystem>
#include <map>
#include <vector>

#include "core/random.h"
#include "pampero/v1/report.pb.h"
#include "services/verification/scorer.h"
#include "tools/pampero/inputs.h"
#include "tools/pampero/options.h"

namespace pampero::cli {

/// Scores forecasts against a configuration's own files, and presents the result.
class Scoring {
 public:
  /// `config` and `inputs` must outlive it. `observer` sees each pair that is scored.
  Scoring(const config::Config& config, const Inputs& inputs,
          verification_service::Scorer::PairObserver observer = nullptr);
  Scoring(const Scoring&) = delete;
  Scoring& operator=(const Scoring&) = delete;

  [[nodiscard]] verification_service::Scorer& scorer() { return scorer_; }

  /// Prints the scorecard, and writes scores.csv and report.html. `report` comes with its title,
  /// and any notes, tables and sections of the command's own.
  void finish(const std::filesystem::path& out, v1::Report report);

 private:
  struct Sample {
    std::size_t seen = 0;
    std::vector<std::pair<float, float>> pairs;
  };

  void sample(const verification_service::CardKey& key, const scores::Pair& pair, double unit);
  void add_cards(v1::Report& report, const std::vector<v1::Scorecard>& scorecards);

  const config::Config& config_;
  verification_service::Scorer scorer_;
  std::map<verification_service::CardKey, Sample> samples_;
  Random random_{"scatter"};
  std::map<std::string, std::pair<Time, Time>> scored_spans_;
  const Inputs& inputs_;
};

}  // namespace pampero::cli
