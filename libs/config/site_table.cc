#include "config/site_table.h"

#include <absl/strings/ascii.h>
#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <array>
#include <map>

#include "core/error.h"
#include "formats/output/csv_text.h"
#include "formats/tables/numbers.h"
#include "formats/tables/row_reader.h"
#include "formats/tables/words.h"

namespace pampero::config {
namespace {

/// The key that a column stands for, given the usual other names of the common ones.
std::string site_key(const std::string& header_key, const std::vector<std::string>& all) {
  static constexpr auto kOtherNames = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{"id", "site site_id sitio"},
       {"kind", "type tipo"},
       {"region", "regiao"},
       {"latitude", "lat latitud"},
       {"longitude", "lon lng long longitud"},
       {"altitude_m", "altitude altitud elevation elevation_m"},
       {"capacity_mw", "capacidad_mw capacidade_mw potencia_mw"},
       {"tilt_deg", "tilt inclinacion inclinacao"},
       {"azimuth_deg", "azimuth azimut azimute"}});
  std::string key = header_key;
  // "Capacity (MW)" is capacity_mw.
  std::erase_if(key, [](char c) { return c == '(' || c == ')' || c == '[' || c == ']'; });
  for (const auto& [name, others] : kOtherNames) {
    // Beside `id`, a "Site" is its owner's name for it.
    if (formats::is_among(key, others) && std::ranges::count(all, name) == 0)
      return std::string(name);
  }
  return key;
}

/// Names that serve only where no column has a better one.
void take_second_choices(std::vector<std::string>& keys) {
  for (const auto& [name, others] :
       {std::pair{"id", "name site_name plant plant_name asset nombre nome"},
        {"kind", "technology tecnologia"}}) {
    const auto found = std::ranges::find_if(
        keys, [list = others](const std::string& key) { return formats::is_among(key, list); });
    if (found != keys.end() && std::ranges::count(keys, name) == 0) *found = name;
  }
}

std::string site_kind(std::string_view cell) {
  const std::string key = formats::to_key(cell);
  if (formats::is_among(key, "solar solar_pv photovoltaic fotovoltaica fv")) return "pv";
  if (formats::is_among(key, "onshore_wind wind_onshore eolica")) return "wind";
  return formats::fold(cell);
}

void check_encoding(const formats::RowReader& rows, std::string_view cell) {
  if (!rows.assumed_encoding() || std::ranges::all_of(cell, absl::ascii_isascii)) return;
  if (!formats::looks_western(cell))
    rows.fail("the text's encoding is not known; save the file as UTF-8");
  spdlog::warn(
      "{}: the text is not UTF-8, and was read as Windows-1252: {}. If that is wrong, "
      "save the file as UTF-8",
      rows.place(), formats::quote(cell));
}

/// Empty for no value.
std::string site_value(formats::RowReader& rows, std::size_t column, std::string_view key) {
  const std::string_view cell = rows.text(column);
  check_encoding(rows, cell);
  if (formats::is_among(key, "id region measurements weather clear_sky sheet where sum_over")) {
    return std::string(formats::unguard_csv_text(cell));
  }
  if (key == "kind") return site_kind(cell);
  if (formats::is_among(key, "method mount")) return formats::fold(cell);
  const auto [with_point, with_comma] = formats::read_number(cell);
  if (!with_point && !with_comma) return formats::means_no_value(cell) ? "" : std::string(cell);
  // No angle reaches a thousand, so in one a lone mark is the decimal one.
  if (with_point && with_comma && (key.ends_with("itude") || key.ends_with("_deg"))) {
    return fmt::format("{}",
                       std::abs(*with_point) < std::abs(*with_comma) ? *with_point : *with_comma);
  }
  return fmt::format("{}", rows.number(column));
}

}  // namespace

std::vector<Node> read_site_table(const std::filesystem::path& path, const std::string& sheet) {
  formats::RowReader rows(path,
                          {"id", "site", "kind", "latitude", "lat", "longitude", "lon", "latitud",
                           "region", "capacity_mw"},
                          {.sheet = sheet});
  std::vector<std::string> keys;
  for (const std::string& header : rows.keys()) keys.push_back(site_key(header, rows.keys()));
  take_second_choices(keys);

  std::vector<Node> sites;
  while (rows.next()) {
    Node& site = sites.emplace_back(Node{.kind = Node::Kind::kMap, .place = rows.place()});
    for (std::size_t column = 0; column < keys.size(); ++column) {
      // A column with no name holds row numbers, as R and pandas write them.
      if (keys[column].empty()) continue;
      Node cell{.place = site.place, .key = keys[column], .is_cell = true};
      try {
        if (std::ranges::count(keys, cell.key) > 1)
          rows.fail(fmt::format("two columns stand for {}; remove one", formats::quote(cell.key)));
        cell.text = site_value(rows, column, cell.key);
      } catch (const InputError& error) {
        cell.fault = error.what();
      }
      if (!cell.text.empty() || !cell.fault.empty()) site.children.push_back(std::move(cell));
    }
  }
  return sites;
}

void warn_of_own_columns(const std::filesystem::path& path, std::span<const Section> rows) {
  std::map<std::string, std::size_t> counts;
  for (const Section& row : rows) {
    for (const std::string& key : row.own_columns()) ++counts[key];
  }
  if (counts.empty()) return;
  std::vector<std::string> columns;
  columns.reserve(counts.size());
  for (const auto& [key, count] : counts)
    columns.push_back(fmt::format("{} in {} row(s)", formats::quote(key), count));
  spdlog::warn("{}: these columns are no keys of their sites, and are passed over: {}",
               path.string(), fmt::join(columns, ", "));
}

}  // namespace pampero::config
