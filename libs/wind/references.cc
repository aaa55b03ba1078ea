#include "wind/references.h"

#include <algorithm>
#include <cmath>

#include "core/distribution.h"
#include "core/random.h"

namespace pampero::wind {
namespace {

/// Longer histories are sampled.
constexpr std::size_t kMostOrigins = 20'000;

double autocorrelation(std::span<const double> power, double mean, std::size_t lead) {
  double products = 0;
  double squares = 0;
  for (std::size_t i = 0; i + lead < power.size(); i += power.size() / kMostOrigins + 1) {
    if (is_missing(power[i] + power[i + lead])) continue;
    products += (power[i] - mean) * (power[i + lead] - mean);
    squares += (power[i] - mean) * (power[i] - mean);
  }
  return squares > 0 ? std::clamp(products / squares, -1.0, 1.0) : 0;
}

}  // namespace

Distribution References::nielsen(double power, std::size_t lead) const {
  if (is_missing(power) || lead > autocorrelations.size() || errors.empty()) return climatology;
  const double value = std::lerp(climatology.mean, power, autocorrelations[lead - 1]);
  return Distribution{0, errors.at(value, static_cast<double>(lead))}.shifted(value).within(0, 1);
}

References fit_references(const Readings& readings, std::size_t longest_lead) {
  const auto& power = readings.power;
  std::vector<double> known = power;
  std::erase_if(known, is_missing);
  if (known.empty()) return {};
  References references{Distribution::of_draws(std::move(known))};
  for (std::size_t lead = 1; lead <= longest_lead; ++lead) {
    references.autocorrelations.push_back(
        autocorrelation(power, references.climatology.mean, lead));
  }

  // Leads are drawn evenly in their logarithm, as the spread changes fastest at the short ones.
  Random random(1);
  std::vector<learn::Neighbour> cases;
  for (std::size_t i = 0; i < kMostOrigins; ++i) {
    const std::size_t origin = random.index(power.size());
    const auto lead = static_cast<std::size_t>(std::pow(longest_lead + 1, random.uniform()));
    if (origin + lead >= power.size() || lead > longest_lead) continue;
    const double value = std::lerp(references.climatology.mean, power[origin],
                                   references.autocorrelations[lead - 1]);
    cases.push_back({value, power[origin + lead] - value, static_cast<double>(lead)});
  }
  references.errors = learn::fit_neighbour_quantiles(
      std::move(cases), {.neighbours = 400, .knots = 8, .second_knots = 8});
  return references;
}

}  // namespace pampero::wind
