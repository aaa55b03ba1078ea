#pragma once

#include <string>

#include "pampero/v1/scores.pb.h"
#include "scores/card.h"
#include "services/verification/truth.h"

namespace pampero::verification_service {

struct CardKey {
  std::string site;
  Target target;
  std::string method;

  auto operator<=>(const CardKey&) const = default;
};

/// Turns sums into scores. Skill is against the reference that most of the card's pairs have.
[[nodiscard]] v1::Scorecard to_scorecard(const CardKey& key, const scores::Card& card,
                                         double capacity_mw);

}  // namespace pampero::verification_service
