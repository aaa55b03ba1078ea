#pragma once

#include "bus/bus.h"
#include "live/clock.h"
#include "live/health.h"
#include "live/metrics.h"
#include "store/store.h"

namespace pampero::live {

/// The outside world of a live process, shared by all its services.
struct Ports {
  bus::Bus& bus;
  store::Store& store;
  const Clock& clock;
  Metrics& metrics;
  Health& health;
};

}  // namespace pampero::live
