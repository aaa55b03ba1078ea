#include "services/verification/comparison.h"

#include <algorithm>

namespace pampero::verification_service {

void Duels::add(const CardKey& key, const std::string& total, const std::string& baseline,
                Time issue_time, Time valid_time, const scores::PairedLosses& losses) {
  of_sites_[{key, baseline}].add(issue_time, valid_time, losses);
  if (total.empty()) return;
  auto& [duel, sites] = of_totals_[{CardKey{total, key.target, key.method}, baseline}];
  duel.add(issue_time, valid_time, losses);
  sites.insert(key.site);
}

std::vector<Verdict> Duels::verdicts(scores::LossScore score) const {
  std::vector<Verdict> all;
  const auto judge = [&](const Key& key, const scores::Duel& duel) {
    all.push_back({key.first, key.second, duel.pairs(), duel.judge(score), duel.block()});
  };
  for (const auto& [key, total] : of_totals_) {
    if (total.second.size() > 1) judge(key, total.first);
  }
  for (const auto& [key, duel] : of_sites_) judge(key, duel);
  return all;
}

std::size_t Comparison::enter(const std::string& site, const std::string& method) {
  auto& methods = methods_[site];
  const std::size_t place = std::ranges::find(methods, method) - methods.begin();
  if (place == methods.size()) methods.push_back(method);
  return place;
}

void Comparison::add(const CardKey& key, const std::string& total, Time issue_time, Time valid_time,
                     Loss loss) {
  Contest& contest = contests_[{key.site, key.target}];
  contest.total = total;
  contest.by_method[enter(key.site, key.method)][{issue_time, valid_time}] = loss;
}

std::vector<Verdict> Comparison::verdicts(scores::LossScore score) const {
  Duels duels;
  for (const auto& [about, contest] : contests_) {
    const auto& methods = methods_.at(about.first);
    const auto& [baseline, baseline_losses] = *contest.by_method.begin();
    for (const auto& [method, losses] : contest.by_method) {
      if (method == baseline) continue;
      const CardKey key{about.first, about.second, methods[method]};
      for (const auto& [times, loss] : losses) {
        const auto has_pair = [&](const auto& other) { return other.second.contains(times); };
        if (!std::ranges::all_of(contest.by_method, has_pair)) continue;
        duels.add(key, contest.total, methods[baseline], times.first, times.second,
                  {loss.weight, baseline_losses.at(times).value, loss.value});
      }
    }
  }
  return duels.verdicts(score);
}

}  // namespace pampero::verification_service
