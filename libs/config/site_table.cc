#include "config/site_table.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <array>

#include "formats/output/csv_text.h"
#include "formats/tables/numbers.h"
#include "formats/tables/row_reader.h"
#include "formats/tables/words.h"

namespace pampero::config {
namespace {

/// The key that a column stands for, given the usual other names of the common ones.
std::string site_key(const std::string& header_key) {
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
    if (formats::is_among(key, others)) return std::string(name);
  }
  return key;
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
  if (formats::is_among(key, "id region measurements weather clear_sky")) {
    return std::string(formats::unguard_csv_text(cell));
  }
  if (formats::is_among(key, "kind method mount")) return formats::fold(cell);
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

std::vector<Node> read_site_table(const std::filesystem::path& path) {
  formats::RowReader rows(path, {"id", "site", "kind", "latitude", "lat", "longitude", "lon",
                                 "latitud", "region", "capacity_mw"});
  std::vector<std::string> keys;
  for (const std::string& header : rows.keys()) {
    const std::string key = site_key(header);
    if (!key.empty() && std::ranges::find(keys, key) != keys.end()) {
      rows.fail(fmt::format("two columns stand for {}; remove one", formats::quote(key)));
    }
    keys.push_back(key);
  }

  std::vector<Node> sites;
  while (rows.next()) {
    Node& site = sites.emplace_back(Node{.kind = Node::Kind::kMap, .place = rows.place()});
    for (std::size_t column = 0; column < keys.size(); ++column) {
      // A column with no name holds row numbers, as R and pandas write them.
      if (keys[column].empty()) continue;
      std::string value = site_value(rows, column, keys[column]);
      if (value.empty()) continue;
      site.children.push_back({.place = site.place, .key = keys[column], .text = std::move(value)});
    }
  }
  return sites;
}

}  // namespace pampero::config
