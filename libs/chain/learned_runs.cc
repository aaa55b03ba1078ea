#include "chain/learned_runs.h"

#include <algorithm>

namespace pampero::chain {

SharedEstimates EstimateCache::get(const std::string& subject, std::uint64_t key,
                                   const std::function<weather::Estimates()>& make) {
  constexpr std::size_t kKept = 5;
  auto& kept = kept_[subject];
  const auto found = std::ranges::find(kept, key, [](const auto& entry) { return entry.first; });
  SharedEstimates estimates =
      found != kept.end() ? found->second : std::make_shared<const weather::Estimates>(make());
  if (found != kept.end()) kept.erase(found);
  if (kept.size() == kKept) kept.pop_back();
  kept.emplace_front(key, estimates);
  return estimates;
}

std::array<SharedEstimates, 3> LearnedRuns::estimates() const {
  return {estimate(runs->newest), runs->before ? estimate(*runs->before) : nullptr,
          runs->yesterday ? estimate(*runs->yesterday) : nullptr};
}

}  // namespace pampero::chain
