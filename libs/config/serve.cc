#include "config/serve.h"

#include "config/section.h"

namespace pampero::config {

Serve read_serve(Section& /*root*/) { return {}; }

}  // namespace pampero::config
