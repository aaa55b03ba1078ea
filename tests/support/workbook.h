#pragma once

#include <fmt/core.h>
#include <zip.h>

#include <map>
#include <string>
#include <string_view>

#include "core/error.h"

/// Workbooks put together from their XML. A program that includes this links libzip.
namespace pampero::testing {

using ZipParts = std::map<std::string, std::string>;

inline std::string zipped(const ZipParts& parts) {
  zip_source_t* memory = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(memory);
  zip_t* archive = zip_open_from_source(memory, ZIP_TRUNCATE, nullptr);
  for (const auto& [name, bytes] : parts) {
    const zip_int64_t index = zip_file_add(
        archive, name.c_str(), zip_source_buffer(archive, bytes.data(), bytes.size(), 0), 0);
    zip_set_file_compression(archive, index, ZIP_CM_DEFLATE, 3);
  }
  require(zip_close(archive) == 0 && zip_source_open(memory) == 0, "an archive is written");
  zip_source_seek(memory, 0, SEEK_END);
  std::string bytes(zip_source_tell(memory), '\0');
  zip_source_seek(memory, 0, SEEK_SET);
  zip_source_read(memory, bytes.data(), bytes.size());
  zip_source_close(memory);
  zip_source_free(memory);
  return bytes;
}

/// Of a workbook with one sheet, "Meter". Style 1 is a date and time, and style 2 a percentage.
/// `sheet` and `strings` are what is inside the elements `worksheet` and `sst`.
inline ZipParts workbook_parts(std::string_view sheet, std::string_view strings = "",
                               bool from_1904 = false) {
  constexpr std::string_view kMain = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
  constexpr std::string_view kLinks =
      "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  constexpr std::string_view kPackage = "http://schemas.openxmlformats.org/package/2006";
  const auto inside = [](std::string_view tag, std::string_view space, std::string_view xml) {
    return fmt::format(R"(<{0} xmlns="{1}">{2}</{0}>)", tag, space, xml);
  };
  const auto link = [&](std::string_view type, std::string_view target) {
    return fmt::format(R"(<Relationship Id="{1}" Type="{0}/{1}" Target="{2}"/>)", kLinks, type,
                       target);
  };
  const auto content = [](std::string_view type, std::string_view part) {
    return fmt::format(R"(<Override PartName="/xl/{}" ContentType="application/vnd.)"
                       R"(openxmlformats-officedocument.spreadsheetml.{}+xml"/>)",
                       part, type);
  };
  const std::string links = fmt::format("{}/relationships", kPackage);
  return {
      {"[Content_Types].xml",
       inside("Types", fmt::format("{}/content-types", kPackage),
              content("sheet.main", "workbook.xml") + content("worksheet", "sheet.xml") +
                  content("styles", "styles.xml") + content("sharedStrings", "strings.xml"))},
      {"_rels/.rels", inside("Relationships", links, link("officeDocument", "xl/workbook.xml"))},
      {"xl/_rels/workbook.xml.rels",
       inside("Relationships", links,
              link("worksheet", "sheet.xml") + link("styles", "styles.xml") +
                  link("sharedStrings", "strings.xml"))},
      {"xl/workbook.xml",
       inside(
           "workbook", kMain,
           fmt::format(R"(<workbookPr date1904="{:d}"/><sheets><sheet xmlns:r="{}" name="Meter" )"
                       R"(sheetId="1" r:id="worksheet"/></sheets>)",
                       from_1904, kLinks))},
      {"xl/styles.xml",
       inside(
           "styleSheet", kMain,
           R"(<fonts><font/></fonts><fills><fill><patternFill/></fill></fills><borders><border/>)"
           R"(</borders><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="9"/></cellXfs>)"
           R"(<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>)"
           R"(<cellStyleXfs><xf numFmtId="0"/></cellStyleXfs>)")},
      {"xl/strings.xml", inside("sst", kMain, strings)},
      {"xl/sheet.xml", inside("worksheet", kMain, sheet)}};
}

inline std::string text_cell(std::string_view text) {
  return fmt::format(R"(<c t="inlineStr"><is><t>{}</t></is></c>)", text);
}

inline std::string number_cell(double number, int style = 0) {
  return fmt::format(R"(<c s="{}"><v>{}</v></c>)", style, number);
}

}  // namespace pampero::testing
