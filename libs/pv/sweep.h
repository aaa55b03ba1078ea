#pragma once

#include <array>

#include "pv/plant.h"

namespace pampero::pv {

/// A plant in one step under many skies, such as a forecast's quantiles.
struct Sweep {
  using Values = std::array<double, 20>;

  Values ghi{};  ///< None may be missing.
  Values gti;
  Values power;
};

/// Fills in what Exposure::from_ghi and Response::power give for each GHI.
void work_out(const Response& response, const Exposure& exposure, const Air& air, Sweep& sweep);

}  // namespace pampero::pv
