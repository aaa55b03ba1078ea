#include "formats/tables/workbook/workbook.h"

#include <absl/strings/ascii.h>
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <functional>
#include <map>

#include "formats/tables/encoding.h"
#include "formats/tables/limits.h"
#include "formats/tables/words.h"
#include "formats/tables/workbook/xml_reader.h"

namespace pampero::formats {
namespace {

using TagVisitor = std::function<void(std::string_view name, XmlReader::Attributes attributes)>;

class TagReader final : public XmlReader {
 public:
  TagReader(const Archive& archive, const std::string& part, TagVisitor visit)
      : XmlReader(archive, part), visit_(std::move(visit)) {}

 private:
  void on_open(std::string_view name, Attributes attributes) override { visit_(name, attributes); }

  TagVisitor visit_;
};

/// For a part whose contents stay in memory.
void admit_held(Archive& archive, const std::string& part) {
  archive.admit(part);
  if (archive.size_of(part) <= kMostHeldBytes) return;
  archive.fail(fmt::format("the workbook's {} is over the limit of {} MiB; save the sheet as CSV",
                           quote(part), kMostHeldBytes >> 20));
}

void visit_tags(Archive& archive, const std::string& part, TagVisitor visit) {
  admit_held(archive, part);
  TagReader(archive, part, std::move(visit)).read_all();
}

struct PartLink {
  /// "worksheet", "styles" and so on.
  std::string type;
  std::string part;
};

/// By id. `from` is empty for the links of the archive itself.
std::map<std::string, PartLink, std::less<>> read_links(Archive& archive,
                                                        const std::filesystem::path& from) {
  std::map<std::string, PartLink, std::less<>> links;
  const std::string list = from.parent_path() / "_rels" / (from.filename().string() + ".rels");
  if (!archive.has(list)) return links;
  visit_tags(archive, list, [&](std::string_view name, XmlReader::Attributes attributes) {
    if (name != "Relationship" || links.size() >= kMostWorkbookParts) return;
    const std::string_view type = attributes["Type"];
    links[std::string(attributes["Id"])] = {
        std::string(type.substr(type.rfind('/') + 1)),
        (from.parent_path() / attributes["Target"]).lexically_normal().relative_path()};
  });
  return links;
}

std::string find_main_part(Archive& archive) {
  std::string part = "xl/workbook.xml";
  for (const auto& [id, link] : read_links(archive, "")) {
    if (link.type == "officeDocument") part = link.part;
  }
  if (part.ends_with(".bin"))
    archive.fail("this is a binary workbook (.xlsb), which is not read; save it as .xlsx or CSV");
  if (archive.has(part)) return part;
  archive.fail(archive.has("content.xml")
                   ? "this is an OpenDocument spreadsheet (.ods), which is not read; save it as "
                     ".xlsx or CSV"
                   : "this is a zip archive and no .xlsx workbook; unpack it, and name the folder");
}

void read_styles(Workbook& book, const std::string& part) {
  std::map<int, CellFormat> own;
  constexpr std::size_t kLongestLiteral = 24;
  std::map<int, std::string> literals;
  bool in_cell_styles = false;
  visit_tags(book.archive, part, [&](std::string_view name, XmlReader::Attributes attributes) {
    const std::string_view text = attributes["numFmtId"];
    int id = 0;
    std::from_chars(text.begin(), text.end(), id);
    if (name == "cellXfs" || name == "cellStyleXfs") in_cell_styles = name == "cellXfs";
    if (name == "numFmt") own.try_emplace(id, format_of_code(attributes["formatCode"]));
    if (name == "numFmt" && own[id] == CellFormat::kNumber) {
      std::string literal = literal_of_code(attributes["formatCode"]);
      if (!literal.empty() && literal.size() <= kLongestLiteral)
        literals.try_emplace(id, std::move(literal));
    }
    if (name != "xf" || !in_cell_styles) return;
    if (literals.contains(id)) book.literals[book.formats.size()] = literals[id];
    book.formats.push_back(own.contains(id) ? own[id] : built_in_format(id));
  });
}

class SharedStringReader final : public XmlReader {
 public:
  SharedStringReader(Workbook& book, const std::string& part)
      : XmlReader(book.archive, part), book_(book) {}

 private:
  void on_open(std::string_view name, Attributes /*attributes*/) override {
    if (name == "rPh") in_phonetics_ = true;
    in_text_ = name == "t" && !in_phonetics_;
  }
  void on_close(std::string_view name) override {
    in_text_ = false;
    if (name == "rPh") in_phonetics_ = false;
    if (name == "si") book_.string_ends.push_back(book_.strings.size());
  }
  void on_text(std::string_view text) override {
    if (in_text_) book_.strings += text;
  }

  Workbook& book_;
  bool in_text_ = false;
  bool in_phonetics_ = false;
};

/// From what follows the name in <mergeCell ref="A1:C1"/>.
std::optional<MergedCells> read_merge_tag(std::string_view tag) {
  tag = tag.substr(std::min(tag.find_first_of("\"'"), tag.size() - 1) + 1);
  const std::string_view range = tag.substr(0, tag.find_first_of("\"'"));
  const std::size_t colon = range.find(':');
  if (colon == std::string_view::npos) return std::nullopt;
  const auto first = read_cell_place(range.substr(0, colon));
  const auto last = read_cell_place(range.substr(colon + 1));
  if (!first || !last) return std::nullopt;
  return MergedCells{*first, *last};
}

/// They are listed after the rows, and are needed before them. Searching the bytes takes a tenth of
/// the time of a second parse.
std::vector<MergedCells> find_merged_cells(const Archive& archive, const std::string& part) {
  constexpr std::string_view kTag = "mergeCell ";
  constexpr std::size_t kLongestTag = 64;
  std::vector<MergedCells> merged;
  Archive::Part bytes(archive, part);
  std::string text;
  for (bool more = true; more;) {
    const std::string_view piece = bytes.next();
    more = !piece.empty();
    text += piece;
    const std::size_t whole = text.size() - (more ? std::min(text.size(), kLongestTag) : 0);
    for (std::size_t at = text.find(kTag); at < whole; at = text.find(kTag, at + 1)) {
      if (const auto cells = read_merge_tag(std::string_view(text).substr(at, kLongestTag)))
        merged.push_back(*cells);
    }
    text.erase(0, whole);
    if (merged.size() > kMostMergedCells) {
      archive.fail(fmt::format("a sheet is over the limit of {} merged cells; save it as CSV",
                               kMostMergedCells));
    }
  }
  std::ranges::sort(merged, {}, [](const MergedCells& cells) { return cells.first.row; });
  return merged;
}

}  // namespace

std::optional<CellPlace> read_cell_place(std::string_view text) {
  CellPlace place;
  std::size_t letters = 0;
  for (; letters < 3 && letters < text.size() && absl::ascii_isupper(text[letters]); ++letters) {
    place.column = 26 * place.column + (text[letters] - 'A' + 1);
  }
  const auto [end, error] = std::from_chars(text.begin() + letters, text.end(), place.row);
  if (letters == 0 || error != std::errc{} || end != text.end()) return std::nullopt;
  --place.column;
  return place;
}

std::vector<Sheet> open_sheets(const InputFile& file, std::string_view name) {
  const auto book = std::make_shared<Workbook>(Workbook{Archive(file)});
  Archive& archive = book->archive;
  const std::string main_part = find_main_part(archive);
  const auto links = read_links(archive, main_part);

  std::vector<Sheet> sheets;
  std::vector<std::string> names;
  visit_tags(archive, main_part, [&](std::string_view tag, XmlReader::Attributes attributes) {
    if (tag == "workbookPr" && is_among(attributes["date1904"], "1 true")) book->from_1904 = true;
    const auto link = tag == "sheet" ? links.find(attributes["id"]) : links.end();
    if (link == links.end() || link->second.type != "worksheet") return;
    const std::string_view own = attributes["name"];
    names.push_back(quote(own));
    if (names.size() > kMostSheets) {
      archive.fail(
          fmt::format("the workbook is over the limit of {} sheets; split it", kMostSheets));
    }
    if (name.empty() ? !is_among(attributes["state"], "hidden veryHidden")
                     : fold(trim(own)) == fold(trim(name))) {
      sheets.push_back({book, std::string(own), link->second.part});
    }
  });
  if (names.empty()) archive.fail("the file has no sheet of cells; is it a workbook?");
  if (sheets.empty()) {
    archive.fail(fmt::format("no sheet is {}; set sheet (--sheet) to one of {}",
                             name.empty() ? "shown" : "named " + quote(name),
                             fmt::join(names, ", ")));
  }
  if (std::ranges::count(sheets, name, &Sheet::name) == 1)
    std::erase_if(sheets, [&](const Sheet& sheet) { return sheet.name != name; });

  for (const Sheet& sheet : sheets) archive.admit(sheet.part);
  for (const auto& [id, link] : links) {
    if (link.type == "styles" && book->formats.empty()) read_styles(*book, link.part);
    if (link.type == "sharedStrings" && book->strings.empty() && archive.has(link.part)) {
      admit_held(archive, link.part);
      SharedStringReader(*book, link.part).read_all();
    }
  }
  for (Sheet& sheet : sheets) sheet.merged = find_merged_cells(archive, sheet.part);
  return sheets;
}

}  // namespace pampero::formats
