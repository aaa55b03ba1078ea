#include "live/utf8.h"

#include <nlohmann/json.hpp>

namespace pampero::live {

std::string as_utf8(const std::string& text) {
  using Json = nlohmann::ordered_json;
  return Json::parse(Json(text).dump(-1, ' ', false, Json::error_handler_t::replace));
}

}  // namespace pampero::live
