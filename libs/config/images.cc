#include "config/images.h"

#include "config/section.h"

namespace pampero::config {

Images read_images(Section& region) {
  return {.folder = region.need("images", region.path("images")),
          .delay = region.duration("delay").value_or(Duration{0})};
}

}  // namespace pampero::config
