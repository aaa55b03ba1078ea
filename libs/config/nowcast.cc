#include "config/nowcast.h"

#include "config/section.h"

namespace pampero::config {

Nowcast read_nowcast(Section& /*region*/) { return {}; }

}  // namespace pampero::config
