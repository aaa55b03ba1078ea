#include "store/staging.h"

namespace pampero::store {

void Staging::prefetch(const std::vector<std::string>& keys) {
  auto blobs = store_->get_many(keys);
  for (std::size_t i = 0; i < keys.size(); ++i) values_.try_emplace(keys[i], std::move(blobs[i]));
}

std::optional<Blob> Staging::get(const std::string& key) {
  if (const auto known = values_.find(key); known != values_.end()) return known->second;
  return values_.emplace(key, store_->get(key)).first->second;
}

std::vector<Entry> Staging::range(const std::string& series, const Range& range) {
  return staged_.range(series, range);
}

std::vector<std::string> Staging::series_names(const std::string& prefix) {
  return store_->series_names(prefix);
}

void Staging::commit(const Batch& batch, Time /*now*/) {
  for (const auto& [key, value] : batch.values) {
    values_.insert_or_assign(key, value.blob);
    if (!value.blob) {
      staged_.erase(key);
    } else if (batch.claims.contains(key)) {
      staged_.claim(key, *value.blob, value.lifetime);
    } else {
      staged_.put(key, *value.blob, value.lifetime);
    }
  }
  for (const auto& [name, series] : batch.series) {
    staged_.drop_before(name, series.drop_before);
    for (const auto& [time, value] : series.entries) {
      if (value) {
        staged_.append(name, time, *value);
      } else {
        staged_.erase(name, time);
      }
    }
  }
}

}  // namespace pampero::store
