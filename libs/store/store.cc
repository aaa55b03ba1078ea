#include "store/store.h"

namespace pampero::store {

std::vector<std::optional<Blob>> Store::get_many(const std::vector<std::string>& keys) {
  std::vector<std::optional<Blob>> blobs;
  blobs.reserve(keys.size());
  for (const auto& key : keys) blobs.push_back(get(key));
  return blobs;
}

}  // namespace pampero::store
