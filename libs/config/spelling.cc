#include "config/spelling.h"

#include "formats/tables/encoding.h"

namespace pampero::config {

std::string own_spelling(const Config& config, const std::string& id) {
  const std::string as_one = formats::composed(id);
  const std::string as_two = formats::decomposed(id);
  if (as_one == as_two) return id;
  for (const std::string& form : {id, as_one, as_two}) {
    if (config.find_site(form) != nullptr || config.find_portfolio(form) != nullptr ||
        config.find_region(form) != nullptr) {
      return form;
    }
  }
  return id;
}

}  // namespace pampero::config
