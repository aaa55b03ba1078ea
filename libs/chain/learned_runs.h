#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <string>

#include "history/runs.h"
#include "weather/ensemble.h"

namespace pampero::chain {

using SharedEstimates = std::shared_ptr<const weather::Estimates>;

/// What the learners made of each site's last few runs. That takes most of a forecast's time, and
/// holds for as long as the run and the model do.
class EstimateCache {
 public:
  /// `key` tells apart all that the estimates depend on.
  [[nodiscard]] SharedEstimates get(const std::string& subject, std::uint64_t key,
                                    const std::function<weather::Estimates()>& make);

 private:
  std::map<std::string, std::deque<std::pair<std::uint64_t, SharedEstimates>>> kept_;
};

/// One weather model's runs, with what has been learned of it.
struct LearnedRuns {
  const history::RunsInUse* runs = nullptr;
  const weather::Ensemble* ensemble = nullptr;
  std::string version;
  std::function<SharedEstimates(const history::StoredRun&)> estimate;

  /// Those of the runs in use, newest first, with null for one that is not there.
  [[nodiscard]] std::array<SharedEstimates, 3> estimates() const;
};

}  // namespace pampero::chain
