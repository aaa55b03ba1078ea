#pragma once

#include "scores/card.h"

namespace pampero::scores {

/// The card that its pairs would have given with every value multiplied by `factor`. Plants of
/// different sizes can be merged once each is per unit of its capacity.
[[nodiscard]] Card rescaled(Card card, double factor);

}  // namespace pampero::scores
