#pragma once

#include <span>

#include "pampero/v1/scores.pb.h"

namespace pampero::cli {

/// Prints the first cards over all leads, and the very first at a few of its leads.
void print_scorecards(std::span<const v1::Scorecard> scorecards);

}  // namespace pampero::cli
