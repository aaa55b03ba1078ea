#pragma once

#include "bus/bus.h"
#include "core/time.h"

namespace pampero::live {

/// Throws InputError for measurements or a weather run stamped over an hour after `now`. Taken for
/// the newest input, one such would hold back every forecast until its time came.
void refuse_future_inputs(const bus::Message& message, Time now);

}  // namespace pampero::live
