#include "formats/inputs/growing_table.h"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>

#include "core/error.h"
#include "formats/tables/workbook/archive.h"

namespace pampero::formats {
namespace {

/// The first rows of the end lack the rows before them, which a counter or an instant needs.
constexpr std::size_t kRowsOfRunUp = 2;
/// The last rows may have been read while they, or some of their devices, were being written.
constexpr std::size_t kUnsettledRows = 2;

std::uint64_t bytes_in(const InputFile& file) {
  std::error_code vanished;
  const std::uint64_t size = file_size(file.path, vanished);
  return vanished ? 0 : size;
}

bool can_be_entered(const InputFile& file) {
  return !is_zip(file) && ByteStream(file).skip_to(bytes_in(file));
}

/// Changes with the earlier files' sizes and times, and with any byte before `offset` in `file`.
/// Counts the lines that end before that if it is asked to.
std::string digest_before(std::span<const InputFile> earlier, const InputFile& file,
                          std::uint64_t offset, std::size_t* lines = nullptr) {
  std::string digest;
  for (const InputFile& each : earlier) {
    std::error_code vanished;
    digest += fmt::format("{} {} {}\n", each.path.string(), bytes_in(each),
                          last_write_time(each.path, vanished).time_since_epoch().count());
  }
  ByteStream bytes(file);
  uLong checksum = 0;
  while (offset > 0) {
    const std::string_view piece = bytes.next().substr(0, offset);
    if (piece.empty()) break;
    checksum = crc32_z(checksum, reinterpret_cast<const Bytef*>(piece.data()), piece.size());
    if (lines != nullptr) *lines += std::ranges::count(piece, '\n');
    offset -= piece.size();
  }
  return digest + fmt::format("{} {}", checksum, offset);
}

/// Whether `later` has, from its row `begin` on, what `earlier` has from the same time on, but for
/// its last rows. Each column must also show its scale there, or a change of unit could hide.
bool goes_on_from(const Table& earlier, const Table& later, std::size_t begin) {
  const auto first = begin < later.size() ? earlier.find(later.time[begin]) : std::nullopt;
  if (!first || *first + kUnsettledRows >= earlier.size() || earlier.interval != later.interval)
    return false;
  const std::size_t count = earlier.size() - kUnsettledRows - *first;
  if (begin + count > later.size()) return false;
  const auto part = [&](const auto& all, std::size_t from) {
    return std::span(all).subspan(from, count);
  };
  const auto is_same = [](double a, double b) {
    return a == b || (is_missing(a) && is_missing(b));
  };
  const auto shows_scale = [](double value) { return value > 0 || value < 0; };
  return std::ranges::equal(part(earlier.time, *first), part(later.time, begin)) &&
         std::ranges::all_of(later.columns, [&](const auto& column) {
           const auto old = earlier.columns.find(column.first);
           if (old == earlier.columns.end()) return false;
           const auto values = part(column.second, begin);
           return std::ranges::equal(part(old->second, *first), values, is_same) &&
                  (std::ranges::any_of(values, shows_scale) ||
                   std::ranges::none_of(old->second, shows_scale));
         });
}

}  // namespace

GrowingTable::News GrowingTable::read(Findings& findings) {
  constexpr std::uint64_t kLongestEnd = std::uint64_t{64} << 20;
  const std::vector<InputFile> files = open_files(path_);
  if (auto news = cut_ ? read_end(files, findings) : std::nullopt) return *std::move(news);

  cut_.reset();
  // The digest is taken first, so that whatever is written during the reading spoils it.
  auto cut = choose_cut(files);
  News whole{read_files(path_, files, kind_, options_, findings)};
  if (!cut) return whole;
  cut_ = std::move(cut);
  end_ = whole.plain.table;
  first_rows_ = 0;
  Findings said_before;
  if (!read_end(files, said_before)) {
    cut_.reset();
    end_ = {};
    end_bytes_ = std::min(4 * end_bytes_, kLongestEnd);
  }
  return whole;
}

std::optional<GrowingTable::Cut> GrowingTable::choose_cut(std::span<const InputFile> files) const {
  std::uint64_t wanted = end_bytes_;
  for (std::size_t i = files.size(); i-- > 0;) {
    if (files[i].bytes) break;
    const std::uint64_t size = bytes_in(files[i]);
    if (size < wanted) {
      wanted -= size;
      continue;
    }
    Cut cut{files[i].path};
    if (size > 2 * end_bytes_ && can_be_entered(files[i]))
      cut.offset.byte = (size - wanted) / 4 * 4;
    if (i == 0 && cut.offset.byte == 0) break;
    cut.digest = digest_before(files.first(i), files[i], cut.offset.byte, &cut.offset.lines);
    return cut;
  }
  return std::nullopt;
}

std::optional<GrowingTable::News> GrowingTable::read_end(std::span<const InputFile> files,
                                                         Findings& findings) {
  const auto first = std::ranges::find(files, cut_->file, &InputFile::path);
  if (first == files.end() ||
      digest_before({files.begin(), first}, *first, cut_->offset.byte) != cut_->digest) {
    return std::nullopt;
  }
  std::vector<InputFile> last(first, files.end());
  last.front().rows_from = cut_->offset;
  Findings found;
  News news;
  try {
    news.plain = read_files(path_, last, kind_, options_, found);
  } catch (const InputError&) {
    return std::nullopt;  // The whole may settle it, and otherwise says the same.
  }
  const Table& table = news.plain.table;
  const bool is_first = first_rows_ == 0;
  if (is_first) first_rows_ = table.size();
  // Later readings start at the same byte, so a row before their first was added since.
  if (table.size() <= kRowsOfRunUp || table.size() > 4 * first_rows_ ||
      table.time.back() - table.time[kRowsOfRunUp] < std::chrono::hours{50} ||
      (!is_first && table.time.front() != end_.time.front()) ||
      !goes_on_from(end_, table, is_first ? kRowsOfRunUp : 0)) {
    return std::nullopt;
  }
  news.unchanged_until = end_.time[end_.size() - 1 - kUnsettledRows];
  std::ranges::copy_if(
      found.warnings, std::back_inserter(findings.warnings),
      [&](const std::string& line) { return std::ranges::count(warnings_, line) == 0; });
  warnings_ = std::move(found.warnings);
  // Rows that were written since the whole was read have not been given yet.
  const auto past =
      is_first ? std::ranges::upper_bound(table.time, end_.time.back()) : table.time.end();
  end_ = table.slice(0, past - table.time.begin());
  return news;
}

}  // namespace pampero::formats
