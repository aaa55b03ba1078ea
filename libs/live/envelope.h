#pragma once

#include <span>
#include <vector>

#include "bus/bus.h"
#include "pampero/v1/delivery.pb.h"
#include "store/store.h"

/// Messages as the store holds them.
namespace pampero::live {

[[nodiscard]] v1::Envelope to_envelope(const bus::Message& message);
[[nodiscard]] bus::Message from_envelope(v1::Envelope envelope);

[[nodiscard]] store::Blob to_outbox(std::span<const bus::Message> messages);
[[nodiscard]] std::vector<bus::Message> from_outbox(const store::Blob& outbox);

}  // namespace pampero::live
