#include "scores/rescale.h"

namespace pampero::scores {
namespace {

void rescale_errors(ErrorSums& sums, double factor) {
  for (double* sum : {&sums.measured, &sums.error, &sums.absolute}) *sum *= factor;
  sums.squared *= factor * factor;
}

}  // namespace

Card rescaled(Card card, double factor) {
  for (auto& [lead, sums] : card.by_lead) {
    rescale_errors(sums.errors, factor);
    auto& spread = sums.distribution;
    for (double* sum : {&spread.pinball, &spread.crps, &spread.width}) *sum *= factor;
    for (auto& [name, skill] : sums.references) {
      for (double* sum : {&skill.absolute, &skill.reference_absolute}) *sum *= factor;
      for (double* sum : {&skill.squared, &skill.reference_squared}) *sum *= factor * factor;
    }
  }
  for (auto& bin : card.by_cos_zenith) rescale_errors(bin, factor);
  for (auto& bin : card.by_clearness) rescale_errors(bin, factor);
  return card;
}

}  // namespace pampero::scores
