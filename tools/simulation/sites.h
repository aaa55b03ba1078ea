#pragma once

#include <string>
#include <vector>

#include "imagery/grid.h"

namespace pampero::simulation {

struct Site {
  std::string id;
  Location location;
  double capacity_mw = 0;
};

/// Uruguay's twelve PV plants, as listed by Alonso-Suárez, Marchesoni, Dovat and Laguarda.
[[nodiscard]] std::vector<Site> uruguayan_plants();

/// Made-up sites of 5 to 50 MW, spread evenly over `bounds` and named PREFIX-1, PREFIX-2, ...
[[nodiscard]] std::vector<Site> random_sites(const std::string& prefix, int count,
                                             const imagery::Bounds& bounds);

}  // namespace pampero::simulation
