#include "config/table_source.h"

#include "config/section.h"

namespace pampero::config {

std::optional<TableSource> read_table_source(Section& site, std::string_view key) {
  if (!site.has(key)) return std::nullopt;
  if (!site.is_section(key)) {
    return site.text(key) == "live" ? TableSource{} : TableSource{.path = *site.path(key)};
  }
  Section section = *site.section(key);
  TableSource source{.path = section.need("path", section.path("path")),
                     .delay = section.duration("delay").value_or(Duration{0})};
  section.finish();
  return source;
}

}  // namespace pampero::config
