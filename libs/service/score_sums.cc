#include "service/score_sums.h"

#include <fmt/core.h>

#include "core/error.h"

namespace pampero::service {
namespace {

using scores::DistributionSums;
using scores::ErrorSums;
using scores::SkillSums;
using Doubles = google::protobuf::RepeatedField<double>;

constexpr std::uint32_t kCardFormat = 1;

// The order of these lists is the stored layout.
constexpr std::array kErrorFields{
    &ErrorSums::count,   &ErrorSums::measured,       &ErrorSums::error,   &ErrorSums::absolute,
    &ErrorSums::squared, &ErrorSums::relative_count, &ErrorSums::relative};
constexpr std::array kSkillFields{&SkillSums::count, &SkillSums::absolute, &SkillSums::squared,
                                  &SkillSums::reference_absolute, &SkillSums::reference_squared};
constexpr std::array kDistributionFields{
    &DistributionSums::count,          &DistributionSums::pinball, &DistributionSums::crps,
    &DistributionSums::interval_count, &DistributionSums::covered, &DistributionSums::width};

void pack_fields(const auto& sums, const auto& fields, Doubles* list) {
  for (const auto field : fields) list->Add(sums.*field);
}

class DoubleReader {
 public:
  explicit DoubleReader(const Doubles& list) : list_(list) {}

  [[nodiscard]] bool done() const { return at_ == list_.size(); }

  double next() {
    if (done() || !std::isfinite(list_[at_])) throw InputError("the score sums are damaged");
    return list_[at_++];
  }

  void unpack(auto& sums, const auto& fields) {
    for (const auto field : fields) sums.*field = next();
  }

 private:
  const Doubles& list_;
  int at_ = 0;
};

}  // namespace

v1::CardSums to_proto(const scores::Card& card) {
  v1::CardSums message;
  message.set_format_version(kCardFormat);
  for (const auto& [lead, sums] : card.by_lead) {
    v1::LeadSums& packed = *message.add_leads();
    packed.set_lead_seconds(lead.count());
    pack_fields(sums.errors, kErrorFields, packed.mutable_errors());
    pack_fields(sums.distribution, kDistributionFields, packed.mutable_distribution());
    for (const auto& [level, count, below] : sums.distribution.reliability) {
      for (const double value : {level, count, below}) packed.add_reliability(value);
    }
    for (const auto& [method, skill] : sums.references) {
      v1::ReferenceSums& reference = *packed.add_references();
      reference.set_method(method);
      pack_fields(skill, kSkillFields, reference.mutable_sums());
    }
  }
  for (int i = 0; i < scores::Card::kSkyBins; ++i) {
    pack_fields(card.by_cos_zenith[i], kErrorFields, message.mutable_by_cos_zenith());
    pack_fields(card.by_clearness[i], kErrorFields, message.mutable_by_clearness());
  }
  message.mutable_error_histogram()->Assign(card.error_histogram.begin(),
                                            card.error_histogram.end());
  return message;
}

scores::Card from_proto(const v1::CardSums& sums) {
  if (sums.format_version() != kCardFormat) {
    throw InputError(fmt::format("the score sums have format {}, and this release reads {}",
                                 sums.format_version(), kCardFormat));
  }
  scores::Card card;
  for (const auto& packed : sums.leads()) {
    scores::Sums& lead = card.by_lead[Duration{packed.lead_seconds()}];
    DoubleReader(packed.errors()).unpack(lead.errors, kErrorFields);
    DoubleReader(packed.distribution()).unpack(lead.distribution, kDistributionFields);
    for (DoubleReader tallies(packed.reliability()); !tallies.done();) {
      const double level = tallies.next();
      lead.distribution.tally_at(level) = {level, tallies.next(), tallies.next()};
    }
    for (const auto& reference : packed.references()) {
      DoubleReader(reference.sums()).unpack(lead.references[reference.method()], kSkillFields);
    }
  }
  DoubleReader by_cos_zenith(sums.by_cos_zenith());
  for (auto& bin : card.by_cos_zenith) by_cos_zenith.unpack(bin, kErrorFields);
  DoubleReader by_clearness(sums.by_clearness());
  for (auto& bin : card.by_clearness) by_clearness.unpack(bin, kErrorFields);
  DoubleReader histogram(sums.error_histogram());
  for (double& count : card.error_histogram) count = histogram.next();
  return card;
}

}  // namespace pampero::service
