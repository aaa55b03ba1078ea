#include "formats/tables/heading.h"

#include <fmt/core.h>

#include <algorithm>
#include <exception>

#include "core/error.h"
#include "formats/tables/limits.h"
#include "formats/tables/records.h"

namespace pampero::formats {
namespace {

struct FirstRows {
  std::vector<TextRow> rows;
  std::vector<std::size_t> widths;
  /// What stopped the reading, which may be no more than the wrong delimiter.
  std::exception_ptr error;
};

FirstRows read_first_rows(const InputFile& file, const std::string& encoding, char delimiter) {
  constexpr std::size_t kSampleRows = 20;
  constexpr std::size_t kMostBytes = 4 * kMostLineBytes;
  FirstRows first;
  Records records(file, encoding, delimiter);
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

}  // namespace

Heading find_heading(const InputFile& file, const std::string& encoding, const HeaderScore& score,
                     std::string_view wanted) {
  Heading best;
  int best_score = 0;
  std::exception_ptr error;
  bool is_empty = true;
  for (const char delimiter : {',', ';', '\t', '|', ' '}) {
    // Spaces are also found inside names, so they part cells only when nothing else does.
    if (delimiter == ' ' && best.header.cells.size() > 1) break;
    const FirstRows first = read_first_rows(file, encoding, delimiter);
    const std::span rows(first.rows);
    is_empty = is_empty && rows.empty();
    if (!error) error = first.error;
    for (std::size_t i = 0; i < std::min(rows.size(), kMostTitleLines); ++i) {
      const int points = score(rows.subspan(i));
      if (points == 0 || std::pair(points, rows[i].cells.size()) <=
                             std::pair(best_score, best.header.cells.size())) {
        continue;
      }
      best_score = points;
      best = {delimiter,
              {rows.begin(), rows.begin() + i},
              rows[i],
              first.widths[i],
              {rows.begin() + i + 1, rows.end()}};
    }
  }
  if (best_score > 0) return best;
  if (error) std::rethrow_exception(error);
  if (is_empty) throw InputError(fmt::format("{}: the file is empty", file.path.string()));
  throw InputError(fmt::format("{}:1: none of the first {} lines is a header with {}",
                               file.path.string(), kMostTitleLines, wanted));
}

}  // namespace pampero::formats
