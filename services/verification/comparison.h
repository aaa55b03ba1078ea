#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "scores/bootstrap.h"
#include "services/verification/scorecard.h"

namespace pampero::verification_service {

/// How a method did against a baseline, at one site or over a total.
struct Verdict {
  CardKey key;
  std::string baseline;
  std::int64_t pairs = 0;
  scores::LossComparison losses;  ///< The baseline is the first.
  Duration block{0};              ///< The issue times that the bootstrap keeps together.
};

/// Methods against their baselines, for each site and for the total that it counts in.
class Duels {
 public:
  /// `total` names a group of sites that is judged as one as well, or is empty.
  void add(const CardKey& key, const std::string& total, const std::string& baseline,
           Time issue_time, Time valid_time, const scores::PairedLosses& losses);

  /// The totals of several sites, then each site.
  [[nodiscard]] std::vector<Verdict> verdicts(scores::LossScore score) const;

 private:
  using Key = std::pair<CardKey, std::string>;

  std::map<Key, scores::Duel> of_sites_;
  std::map<Key, std::pair<scores::Duel, std::set<std::string>>> of_totals_;
};

/// Holds each of a site's methods against the first that was seen, on the pairs that all have.
class Comparison {
 public:
  /// A squared error with a weight of 1, or a cost with the energy made.
  struct Loss {
    double weight = 0;
    double value = 0;
  };

  void add(const CardKey& key, const std::string& total, Time issue_time, Time valid_time,
           Loss loss);

  /// Fixes a method's place among those of a site, before any of its pairs, and returns it.
  std::size_t enter(const std::string& site, const std::string& method);

  /// Empty where no site has two methods.
  [[nodiscard]] std::vector<Verdict> verdicts(scores::LossScore score) const;

 private:
  using Losses = std::map<std::pair<Time, Time>, Loss>;  ///< By issue time and valid time.
  struct Contest {
    std::string total;
    std::map<std::size_t, Losses> by_method;
  };

  std::map<std::string, std::vector<std::string>> methods_;  ///< By site.
  std::map<std::pair<std::string, Target>, Contest> contests_;
};

}  // namespace pampero::verification_service
