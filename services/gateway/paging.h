#pragma once

#include <cstdint>
#include <string>

namespace pampero::gateway_service {

struct PageSizes {
  int usual = 100;
  int most = 1000;
};

/// Items [begin, end) of a numbered list.
struct Page {
  std::int64_t begin = 0;
  std::int64_t end = 0;
  std::int64_t total = 0;

  /// Empty when this page is the last.
  [[nodiscard]] std::string next_token() const;
};

/// Throws InputError for a negative size, or a token that no page has given.
[[nodiscard]] Page find_page(std::int64_t total, int size, const std::string& token,
                             PageSizes sizes = {});

}  // namespace pampero::gateway_service
