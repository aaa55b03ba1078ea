#include "live/published.h"

#include <algorithm>

#include "pampero/v1/forecast.pb.h"
#include "service/topics.h"

namespace pampero::live {
namespace {

constexpr std::chrono::hours kNoteLifetime{2};
/// It spares a look for each forecast at all other times.
constexpr auto kAnyNoteKey = "live/published";

/// Empty for what is no forecast.
std::string note_key(std::string_view payload) {
  v1::Forecast forecast;
  if (!forecast.ParseFromArray(payload.data(), static_cast<int>(payload.size()))) return "";
  return store::key({"live", "published", forecast.id()});
}

}  // namespace

void note_published(const Ports& ports, std::span<const std::string> topics, Time since) {
  constexpr int kNotesAtOnce = 5000;
  store::Transaction notes(ports.store);
  int count = 0;
  for (const std::string& topic : topics) {
    ports.bus.read_back(topic, since, [&](std::string_view payload) {
      const std::string key = note_key(payload);
      if (!key.empty()) notes.put(key, store::Blob(""), kNoteLifetime);
      if (++count % kNotesAtOnce == 0) notes.commit(ports.clock.now());
    });
  }
  if (count > 0) notes.put(kAnyNoteKey, store::Blob(""), kNoteLifetime);
  notes.commit(ports.clock.now());
}

void drop_published(const store::Transaction& store, std::vector<bus::Message>& outputs) {
  std::erase_if(outputs, [&](const bus::Message& output) {
    return std::ranges::count(topics::kForecasts, output.topic) > 0 && store.get(kAnyNoteKey) &&
           store.get(note_key(output.payload));
  });
}

}  // namespace pampero::live
