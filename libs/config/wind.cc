#include "config/wind.h"

#include "config/section.h"

namespace pampero::config {

Wind read_wind(Section& /*site*/) { return {}; }

}  // namespace pampero::config
