#pragma once

#include <memory>

#include "bus/bus.h"
#include "live/clock.h"
#include "store/store.h"

namespace pampero::live {

/// A bus for one process that keeps its queues in the store, so that what is not acknowledged
/// outlives a crash. A group has one member at a time, and gets what is published once it has
/// subscribed in this process. Both arguments must outlive the bus, and it its subscriptions.
[[nodiscard]] std::unique_ptr<bus::Bus> make_stored_bus(store::Store& store, const Clock& clock);

}  // namespace pampero::live
