#include "config/weather.h"

namespace pampero::config {

std::string Weather::settings() const {
  std::string text;
  for (const TableSource& file : files) text += formats::settings_of(file.options);
  return text;
}

std::optional<Weather> read_weather(Section& site) {
  const auto source = read_table_source(site, "weather");
  if (!source) return std::nullopt;
  Weather weather{.live = source->path.empty(), .delay = source->delay};
  if (!weather.live) weather.files.push_back(*source);
  return weather;
}

}  // namespace pampero::config
