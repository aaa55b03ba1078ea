#include "tools/pampero/pictures.h"

namespace pampero::cli {

// UNLANDED
std::vector<std::filesystem::path> write_pictures(const config::Config&, store::Store&,
                                                  const bus::Message&, const std::filesystem::path&,
                                                  bool) {
  return {};
}

}  // namespace pampero::cli
