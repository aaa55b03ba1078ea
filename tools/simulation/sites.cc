#include "tools/simulation/sites.h"

#include <fmt/core.h>

#include "core/random.h"

namespace pampero::simulation {

std::vector<Site> uruguayan_plants() {
  return {{"ASAHI", {-31.2807, -57.9171}, 0.5},        {"La Jacinta", {-31.4321, -57.9084}, 50},
          {"Alto Cielo", {-30.4214, -57.4608}, 20},    {"Raditon", {-32.3871, -58.1328}, 8},
          {"Naranjal", {-31.2627, -57.8709}, 50},      {"Del Litoral", {-31.4407, -57.8643}, 16},
          {"Menafra Solar", {-32.6079, -57.4372}, 20}, {"Arapey Solar", {-30.8734, -57.4543}, 10},
          {"Natelu", {-33.2617, -57.9917}, 9.5},       {"Yarnel", {-32.6860, -57.6066}, 9.5},
          {"Casalko", {-32.2096, -58.0050}, 1.8},      {"Bola de Oro", {-32.2916, -58.0260}, 33.3}};
}

std::vector<Site> random_sites(const std::string& prefix, int count,
                               const imagery::Bounds& bounds) {
  Random random(prefix);
  std::vector<Site> sites;
  for (int i = 1; i <= count; ++i) {
    const double latitude = std::lerp(bounds.south, bounds.north, random.uniform());
    const double longitude = std::lerp(bounds.west, bounds.east, random.uniform());
    sites.push_back({fmt::format("{}-{}", prefix, i),
                     {latitude, std::remainder(longitude, 360)},
                     std::round(5 + 45 * random.uniform())});
  }
  return sites;
}

}  // namespace pampero::simulation
