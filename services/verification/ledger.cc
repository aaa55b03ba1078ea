#include "services/verification/ledger.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.h"
#include "service/codec.h"
#include "service/forecasts.h"
#include "service/score_sums.h"

namespace pampero::verification_service {
namespace {

constexpr std::uint32_t kIndexFormat = 1;

CardKey key_of(const v1::CardName& name) {
  return {name.site(), {name.variable(), name.truth()}, name.method()};
}

std::string card_series(const CardKey& key) {
  return store::key({"scores", key.site, service::variable_name(key.target.variable), key.method,
                     v1::Truth_Name(key.target.truth)});
}

scores::Card merged_cards(const std::vector<store::Entry>& entries) {
  scores::Card card;
  for (const auto& entry : entries) {
    card.merge(service::from_proto(service::decode<v1::CardSums>(entry.value)));
  }
  return card;
}

}  // namespace

Ledger::Ledger(store::Transaction& store, std::string_view subject)
    : store_(store),
      index_key_(store::key({"verification", subject})),
      index_(service::load<v1::VerificationIndex>(store, index_key_)
                 .value_or(v1::VerificationIndex())) {
  if (index_.format_version() > kIndexFormat) {
    throw InputError(
        fmt::format("the scores of \"{}\" have format {}, and this release reads up "
                    "to {}; upgrade Pampero",
                    subject, index_.format_version(), kIndexFormat));
  }
  index_.set_format_version(kIndexFormat);
}

scores::Card& Ledger::change(const CardKey& key, Time time) {
  // A value stamped at midnight is a mean over the day that has just ended.
  return changes_[{key, floor_to(time - Duration{1}, std::chrono::days{1})}];
}

std::map<CardKey, scores::Card> Ledger::read(int days) const {
  std::map<CardKey, scores::Card> cards;
  for (const auto& name : index_.cards()) {
    const Time from =
        days == 0 ? kDistantPast : from_seconds(name.newest_day()) - std::chrono::days{days - 1};
    cards[key_of(name)] = merged_cards(store_.range(card_series(key_of(name)), {.from = from}));
  }
  return cards;
}

void Ledger::save() {
  for (const auto& [place, change] : changes_) {
    const auto& [key, day] = place;
    const std::string series = card_series(key);
    scores::Card card = merged_cards(store_.range(series, {.from = day, .to = day}));
    card.merge(change);
    store_.append(series, day, service::to_proto(card).SerializeAsString());
    note_day(key, day);
  }
  changes_.clear();
  service::save(store_, index_key_, index_);
}

void Ledger::note_day(const CardKey& key, Time day) {
  auto& names = *index_.mutable_cards();
  const auto known = std::ranges::find(names, key, key_of);
  if (known == names.end()) {
    v1::CardName& name = *names.Add();
    name.set_site(key.site);
    name.set_variable(key.target.variable);
    name.set_method(key.method);
    name.set_truth(key.target.truth);
    name.set_newest_day(to_seconds(day));
    return;
  }
  if (to_seconds(day) <= known->newest_day()) return;
  known->set_newest_day(to_seconds(day));

  const std::string series = card_series(key);
  const auto earlier = store_.range(series, {.to = day - std::chrono::days{kDaysApart}});
  if (earlier.size() < 2) return;
  store_.drop_before(series, earlier.back().time);
  store_.append(series, earlier.back().time,
                service::to_proto(merged_cards(earlier)).SerializeAsString());
}

}  // namespace pampero::verification_service
