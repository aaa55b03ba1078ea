#pragma once

#include <map>
#include <string>
#include <vector>

#include "pampero/v1/verification_state.pb.h"
#include "services/verification/scorecard.h"
#include "store/transaction.h"

namespace pampero::verification_service {

/// The stored scores of one site, portfolio or region, during one message. Each card is kept by
/// UTC day for kDaysApart days, which gives rolling scores; earlier days are merged into one.
class Ledger {
 public:
  static constexpr int kDaysApart = 31;

  Ledger(store::Transaction& store, std::string_view subject);

  /// Sums to be added to a card, for pairs valid at `time`.
  [[nodiscard]] scores::Card& change(const CardKey& key, Time time);

  /// Every card, over its last `days` days, or all of them for 0.
  [[nodiscard]] std::map<CardKey, scores::Card> read(int days) const;

  [[nodiscard]] v1::VerificationIndex& index() { return index_; }

  /// Writes the changes and the index.
  void save();

 private:
  void note_day(const CardKey& key, Time day);

  store::Transaction& store_;
  std::string index_key_;
  v1::VerificationIndex index_;
  std::map<std::pair<CardKey, Time>, scores::Card> changes_;
};

}  // namespace pampero::verification_service
