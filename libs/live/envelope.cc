#include "live/envelope.h"

#include "service/codec.h"

namespace pampero::live {

v1::Envelope to_envelope(const bus::Message& message) {
  v1::Envelope envelope;
  envelope.set_topic(message.topic);
  envelope.set_key(message.key);
  envelope.set_payload(message.payload);
  envelope.set_id(message.id);
  return envelope;
}

bus::Message from_envelope(v1::Envelope envelope) {
  return {.topic = envelope.topic(),
          .key = envelope.key(),
          .payload = std::move(*envelope.mutable_payload()),
          .id = envelope.id()};
}

store::Blob to_outbox(std::span<const bus::Message> messages) {
  v1::Outbox outbox;
  for (const auto& message : messages) *outbox.add_messages() = to_envelope(message);
  return store::Blob(outbox.SerializeAsString());
}

std::vector<bus::Message> from_outbox(const store::Blob& outbox) {
  auto decoded = service::decode<v1::Outbox>(outbox.bytes());
  std::vector<bus::Message> messages;
  for (auto& envelope : *decoded.mutable_messages()) {
    messages.push_back(from_envelope(std::move(envelope)));
  }
  return messages;
}

}  // namespace pampero::live
