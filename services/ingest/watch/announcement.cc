#include "services/ingest/watch/announcement.h"

#include <utility>

#include "live/digest.h"

namespace pampero::ingest_service {

void Announcement::publish(std::string topic, std::string key, std::string payload,
                           std::string_view edition) {
  auto id = live::digest({generation_, edition, topic, key, payload});
  messages_.push_back({std::move(topic), std::move(key), std::move(payload), std::move(id)});
}

void Announcement::send() {
  record();
  if (!messages_.empty()) ports_.bus.publish(std::exchange(messages_, {}));
  marks_.commit(ports_.clock.now());
}

}  // namespace pampero::ingest_service
