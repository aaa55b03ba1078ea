#include "live/generation.h"

#include "live/digest.h"
#include "store/transaction.h"

namespace pampero::live {

std::string agree_on(store::Store& store, const std::string& key, const std::string& proposal,
                     Time now) {
  while (true) {
    if (const auto value = store.get(key)) return std::string(value->bytes());
    store::Transaction transaction(store);
    transaction.claim(key, store::Blob(proposal));
    try {
      transaction.commit(now);
      return proposal;
    } catch (const store::Conflict&) {
      continue;  // Another process was first.
    }
  }
}

std::string store_generation(store::Store& store, Time now) {
  return agree_on(store, "live/generation", 'g' + random_name(), now);
}

bool began_with_bookmarks(std::string_view generation) { return generation.starts_with('g'); }

}  // namespace pampero::live
