#pragma once

#include <string_view>

namespace pampero::archive {

/// Whether a key of the store holds a scan's pixels, or how they changed since the scan before.
/// Those are large, short-lived, and can be had from the scans again, so they need not last.
[[nodiscard]] constexpr bool holds_pixels(std::string_view key) {
  return key.starts_with("frame/") || (key.starts_with("motion/") && key.ends_with("/change"));
}

}  // namespace pampero::archive
