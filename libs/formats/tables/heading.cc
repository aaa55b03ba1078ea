#include "formats/tables/heading.h"

#include <fmt/format.h>

#include <algorithm>
#include <exception>
#include <set>

#include "core/error.h"
#include "formats/tables/limits.h"
#include "formats/tables/records.h"
#include "formats/tables/workbook/merged_header.h"

namespace pampero::formats {
namespace {

struct FirstRows {
  std::vector<TextRow> rows;
  std::vector<std::size_t> widths;
  /// What stopped the reading, which may be no more than the wrong delimiter.
  std::exception_ptr error;
};

FirstRows read_first_rows(Records records, char delimiter) {
  constexpr std::size_t kSampleRows = 20;
  constexpr std::size_t kMostBytes = 4 * kMostLineBytes;
  FirstRows first;
  try {
    std::size_t bytes = 0;
    while (first.rows.size() < kMostTitleLines + kSampleRows && bytes < kMostBytes &&
           records.next()) {
      first.rows.push_back({records.line(), {records.cells().begin(), records.cells().end()}});
      first.widths.push_back(records.width());
      for (const std::string_view cell : records.cells())
        bytes += sizeof(std::string) + cell.size();
      // The header may be the last line of a comment.
      if (std::string& lead = first.rows.back().cells.front(); lead.starts_with('#')) {
        lead = std::string(trim(std::string_view(lead).substr(1)));
        if (delimiter == ' ' && lead.empty()) std::erase(first.rows.back().cells, "");
      }
    }
  } catch (const InputError&) {
    first.error = std::current_exception();
  }
  return first;
}

/// Keeps the best header of those that it is shown.
class HeadingSearch {
 public:
  explicit HeadingSearch(const HeaderScore& score) : score_(score) {}

  void look_at_text(const InputFile& file, const std::string& encoding, char delimiter) {
    const FirstRows first = note(read_first_rows(Records(file, encoding, delimiter), delimiter));
    for (std::size_t i = 0; i < std::min(first.rows.size(), kMostTitleLines); ++i) {
      if (offer(first, i, score_(std::span(first.rows).subspan(i)))) best_.delimiter = delimiter;
    }
  }

  void look_at_sheet(const std::shared_ptr<const Sheet>& sheet) {
    constexpr std::size_t kMostMergedInHeading = 2000;
    FirstRows first = note(read_first_rows(Records(sheet), ','));
    if (first.error) std::rethrow_exception(first.error);
    const std::vector<TextRow> rows = first.rows;
    const auto merged =
        std::span(sheet->merged).first(std::min(sheet->merged.size(), kMostMergedInHeading));
    for (std::size_t i = 0; i < std::min(rows.size(), kMostTitleLines); ++i) {
      if (is_merged_with_next(rows, i, merged)) continue;
      int points = score_(std::span(rows).subspan(i));
      if (auto joined = with_names_above(rows, i, merged)) {
        first.rows[i] = *std::move(joined);
        const int joined_points = score_(std::span(first.rows).subspan(i));
        const bool needs_them =
            std::set(rows[i].cells.begin(), rows[i].cells.end()).size() < rows[i].cells.size();
        if (joined_points >= points || (needs_them && joined_points > 0)) {
          points = std::max(points, joined_points);
        } else {
          first.rows[i] = rows[i];
        }
      }
      if (offer(first, i, points)) best_.sheet = sheet;
      first.rows[i] = rows[i];
    }
  }

  [[nodiscard]] int points() const { return points_; }
  [[nodiscard]] const Heading& best() const { return best_; }

  [[noreturn]] void fail(const InputFile& file, std::string_view wanted) const {
    if (error_) std::rethrow_exception(error_);
    if (is_empty_) throw InputError(fmt::format("{}: the file is empty", file.path.string()));
    throw InputError(fmt::format("{}:1: none of the first {} lines is a header with {}",
                                 file.path.string(), kMostTitleLines, wanted));
  }
  [[nodiscard]] bool saw_nothing() const { return is_empty_; }

 private:
  FirstRows note(FirstRows first) {
    is_empty_ = is_empty_ && first.rows.empty();
    if (!error_) error_ = first.error;
    return first;
  }

  bool offer(const FirstRows& first, std::size_t row, int points) {
    const std::vector<TextRow>& rows = first.rows;
    if (points == 0 || std::pair(points, rows[row].cells.size()) <=
                           std::pair(points_, best_.header.cells.size())) {
      return false;
    }
    points_ = points;
    best_ = {.titles = {rows.begin(), rows.begin() + row},
             .header = rows[row],
             .width = std::max(first.widths[row], rows[row].cells.size()),
             .sample = {rows.begin() + row + 1, rows.end()}};
    return true;
  }

  const HeaderScore& score_;
  Heading best_;
  int points_ = 0;
  std::exception_ptr error_;
  bool is_empty_ = true;
};

Heading find_sheet_heading(const InputFile& file, const HeaderScore& score, std::string_view wanted,
                           const SheetChoice& choice) {
  std::optional<HeadingSearch> best;
  std::pair best_rank{false, -1};
  std::vector<std::string> rivals;
  for (Sheet& sheet : open_sheets(file, choice.name)) {
    const std::string name = quote(sheet.name);
    HeadingSearch search(score);
    search.look_at_sheet(std::make_shared<const Sheet>(std::move(sheet)));
    const bool holds_data =
        search.points() > 0 && choice.holds_data && choice.holds_data(search.best());
    const std::pair rank{holds_data,
                         holds_data ? 0 : search.points() - (search.saw_nothing() ? 1 : 0)};
    if (!best || rank > best_rank) {
      best.emplace(std::move(search));
      best_rank = rank;
      rivals.clear();
    }
    if (rank == best_rank) rivals.push_back(name);
  }
  if (best->points() == 0) best->fail(file, wanted);
  if (rivals.size() > 1) {
    throw InputError(
        fmt::format("{}: the table could be on any of the sheets {}; name one in sheet "
                    "(--sheet)",
                    file.path.string(), fmt::join(rivals, ", ")));
  }
  return best->best();
}

}  // namespace

Heading find_heading(const InputFile& file, const std::string& encoding, const HeaderScore& score,
                     std::string_view wanted, const SheetChoice& sheets) {
  if (is_zip(file)) return find_sheet_heading(file, score, wanted, sheets);
  HeadingSearch search(score);
  for (const char delimiter : {',', ';', '\t', '|', ' '}) {
    // Spaces are also found inside names, so they part cells only when nothing else does.
    if (delimiter == ' ' && search.best().header.cells.size() > 1) break;
    search.look_at_text(file, encoding, delimiter);
  }
  if (search.points() == 0) search.fail(file, wanted);
  return search.best();
}

}  // namespace pampero::formats
