#include "live/envelope.h"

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

}  // namespace pampero::live
