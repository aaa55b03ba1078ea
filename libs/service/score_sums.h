#pragma once

#include "pampero/v1/score_sums.pb.h"
#include "scores/card.h"

namespace pampero::service {

[[nodiscard]] v1::CardSums to_proto(const scores::Card& card);

/// Throws InputError for a newer layout, or lists of the wrong length.
[[nodiscard]] scores::Card from_proto(const v1::CardSums& sums);

}  // namespace pampero::service
