#include "config/table_source.h"

#include "config/section.h"
#include "core/error.h"

namespace pampero::config {
namespace {

/// Checks the options after each key, so that a mistake is reported at its own line.
template <typename Read>
void read_table_key(Section& section, std::string_view key, formats::TableOptions& options,
                    Read read) {
  if (!section.has(key)) return;
  read(key);
  try {
    formats::check_options(options);
  } catch (const InputError& error) {
    section.fail(key, error.what());
  }
}

void read_time_zone(Section& section, formats::TableOptions& options) {
  read_table_key(section, "time_zone", options,
                 [&](auto key) { options.time_zone = *section.text(key); });
}

/// The keys that pick a site's rows, which may also be columns of a table of sites.
void read_row_choice(Section& section, formats::TableOptions& options) {
  options.sheet = section.text("sheet").value_or(options.sheet);
  if (section.has("where")) {
    options.where.clear();
    if (section.is_section("where")) {
      for (const auto& [header, cell] : section.pairs("where")) options.where[header] = cell;
    } else {
      for (const std::string& text : section.texts("where")) {
        if (!text.contains('=')) section.fail("where", "write a header, then = and a cell's text");
        formats::add_where(text, options);
      }
    }
  }
  read_table_key(section, "sum_over", options,
                 [&](auto key) { options.sum_over = section.texts(key); });
}

void read_table_options(Section& section, formats::TableOptions& options) {
  read_time_zone(section, options);
  read_row_choice(section, options);
  read_table_key(section, "encoding", options,
                 [&](auto key) { options.encoding = *section.text(key); });
  read_table_key(section, "columns", options, [&](auto key) {
    for (const auto& [variable, header] : section.pairs(key)) options.columns[variable] = header;
  });
  read_table_key(section, "units", options, [&](auto key) {
    for (const auto& [variable, unit] : section.pairs(key)) options.units[variable] = unit;
  });
  if (const auto text = section.choice("stamp", {"start", "end", "instant", "change"})) {
    options.stamp = formats::to_stamp_at(*text);
  }
  if (const auto text = section.choice("date_order", {"dmy", "mdy"})) {
    options.date_order = formats::to_date_order(*text);
  }
  if (const auto text = section.choice("decimal", {"point", "comma"})) {
    options.decimal = formats::to_decimal_mark(*text);
  }
  options.energy = section.choice("energy", {"interval", "total"}).transform(formats::to_energy_as);
  options.sign = section.choice("sign", {"positive", "negative"}).transform(formats::to_sign);
  options.missing = section.texts("missing");
  options.interval = section.duration("interval", Duration{1});
}

}  // namespace

std::optional<TableSource> read_table_source(Section& site, std::string_view key) {
  TableSource source;
  // For a table of sites, which has no long form.
  if (key == "measurements" || key == "availability") read_time_zone(site, source.options);
  if (key == "measurements") read_row_choice(site, source.options);
  if (!site.has(key)) return std::nullopt;
  if (!site.is_section(key)) {
    if (site.text(key) != "live") source.path = *site.path(key);
    return source;
  }
  Section section = *site.section(key);
  const auto path = section.path("path");
  source.delay = section.duration("delay").value_or(Duration{0});
  read_table_options(section, source.options);
  if (key == "weather") {
    source.options.issue_time = section.time("issue_time");
    source.model = section.text("model").value_or("");
  }
  section.finish();
  if (section.need("path", section.text("path")) != "live") source.path = *path;
  return source;
}

}  // namespace pampero::config
