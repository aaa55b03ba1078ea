#pragma once

#include "bus/bus.h"
#include "pampero/v1/delivery.pb.h"

/// Messages as the store holds them.
namespace pampero::live {

[[nodiscard]] v1::Envelope to_envelope(const bus::Message& message);
[[nodiscard]] bus::Message from_envelope(v1::Envelope envelope);

}  // namespace pampero::live
