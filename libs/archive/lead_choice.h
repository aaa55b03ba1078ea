#pragma once

#include <unordered_set>

#include "archive/archive.h"

namespace pampero::archive {

/// Which steps answer a LeadQuery. They must be offered run by run, newest first.
class LeadChoice {
 public:
  explicit LeadChoice(const LeadQuery& query) : query_(query) {}

  /// The runs to look at.
  [[nodiscard]] store::Range range() const {
    return {
        .from = query_.from - query_.reach, .to = query_.to - query_.lead, .newest_first = true};
  }

  [[nodiscard]] bool takes(Time issue_time, Time valid_time) {
    return valid_time >= std::max(query_.from, issue_time + query_.lead) &&
           valid_time < query_.to && taken_.insert(to_seconds(valid_time)).second;
  }

 private:
  LeadQuery query_;
  std::unordered_set<std::int64_t> taken_;
};

}  // namespace pampero::archive
