#include "store/transaction.h"

#include <algorithm>

namespace pampero::store {

std::string key(std::initializer_list<std::string_view> parts) {
  std::string joined;
  for (const auto& part : parts) {
    if (&part != parts.begin()) joined += '/';
    for (const char c : part) {
      if (c == '/' || c == '%') {
        joined += c == '/' ? "%2F" : "%25";
      } else {
        joined += c;
      }
    }
  }
  return joined;
}

std::vector<std::string> parts_of(std::string_view key) {
  std::vector<std::string> parts(1);
  for (std::size_t i = 0; i < key.size(); ++i) {
    if (key[i] == '/') {
      parts.emplace_back();
      continue;
    }
    parts.back() += key.substr(i, 3) == "%2F" ? '/' : key[i];
    if (key[i] == '%') i += 2;
  }
  return parts;
}

std::optional<Blob> Transaction::get(const std::string& key) const {
  const auto written = batch_.values.find(key);
  return written != batch_.values.end() ? written->second.blob : store_->get(key);
}

void Transaction::put(const std::string& key, Blob value, std::optional<Duration> lifetime) {
  batch_.values[key] = {std::move(value), lifetime};
}

void Transaction::claim(const std::string& key, Blob value, std::optional<Duration> lifetime) {
  put(key, std::move(value), lifetime);
  batch_.claims.insert(key);
}

void Transaction::erase(const std::string& key) { batch_.values[key] = {}; }

std::vector<Entry> Transaction::range(const std::string& series, const Range& range) const {
  if (range.from > range.to) return {};
  const auto written = batch_.series.find(series);
  if (written == batch_.series.end()) return store_->range(series, range);

  const auto& own = written->second.entries;
  const auto own_begin = own.lower_bound(range.from);
  const auto own_end = own.upper_bound(range.to);
  Range wider = range;
  wider.from = std::max(range.from, written->second.drop_before);
  if (wider.limit != 0) wider.limit += std::distance(own_begin, own_end);

  std::vector<Entry> merged;
  if (wider.from <= wider.to) merged = store_->range(series, wider);
  std::erase_if(merged, [&](const Entry& entry) { return own.contains(entry.time); });
  for (auto entry = own_begin; entry != own_end; ++entry) {
    if (entry->second) merged.push_back({entry->first, *entry->second});
  }
  std::ranges::sort(merged, {}, &Entry::time);
  if (range.newest_first) std::ranges::reverse(merged);
  if (range.limit != 0 && merged.size() > range.limit) merged.resize(range.limit);
  return merged;
}

std::optional<std::string> Transaction::at(const std::string& series, Time time) const {
  auto entries = range(series, {.from = time, .to = time});
  if (entries.empty()) return std::nullopt;
  return std::move(entries.front().value);
}

std::optional<Entry> Transaction::latest(const std::string& series, Time until) const {
  auto entries = range(series, {.to = until, .limit = 1, .newest_first = true});
  if (entries.empty()) return std::nullopt;
  return std::move(entries.front());
}

void Transaction::append(const std::string& series, Time time, std::string value) {
  batch_.series[series].entries[time] = std::move(value);
}

void Transaction::erase(const std::string& series, Time time) {
  batch_.series[series].entries[time] = std::nullopt;
}

void Transaction::drop_before(const std::string& series, Time time) {
  auto& written = batch_.series[series];
  written.drop_before = std::max(written.drop_before, time);
  written.entries.erase(written.entries.begin(), written.entries.lower_bound(time));
}

void Transaction::commit(Time now) {
  if (!batch_.empty()) store_->commit(batch_, now);
  batch_ = {};
}

}  // namespace pampero::store
