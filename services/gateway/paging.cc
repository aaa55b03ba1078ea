#include "services/gateway/paging.h"

#include <absl/strings/numbers.h>

#include <algorithm>

#include "core/error.h"

namespace pampero::gateway_service {

std::string Page::next_token() const { return end < total ? std::to_string(end) : ""; }

Page find_page(std::int64_t total, int size, const std::string& token, PageSizes sizes) {
  if (size < 0) throw InputError("page_size: it cannot be negative");
  std::int64_t begin = 0;
  if (!token.empty() && (!absl::SimpleAtoi(token, &begin) || begin < 0 || begin > total)) {
    throw InputError("page_token: pass the last answer's next_page_token with the same request");
  }
  return {begin, std::min(total, begin + std::min(size == 0 ? sizes.usual : size, sizes.most)),
          total};
}

}  // namespace pampero::gateway_service
