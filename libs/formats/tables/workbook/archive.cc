#include "formats/tables/workbook/archive.h"

#include <fmt/core.h>
#include <zip.h>

#include <algorithm>

#include "core/error.h"
#include "formats/tables/encoding.h"
#include "formats/tables/limits.h"

namespace pampero::formats {
namespace {

/// As opposed to a workbook inside gzip.
bool is_bare_zip(const InputFile& file) {
  return file.bytes ? file.bytes->starts_with('P') : std::ifstream(file.path).get() == 'P';
}

}  // namespace

bool is_zip(const InputFile& file) { return ByteStream(file).next().starts_with("PK\x03\x04"); }

Archive::Archive(const InputFile& file) : name_(file.path.string()), bytes_(file.bytes) {
  std::error_code vanished;
  const std::uint64_t packed = bytes_ ? bytes_->size() : file_size(file.path, vanished);
  allowance_ = std::min(kMostWorkbookBytes,
                        kAlwaysUnpacked + kMostWorkbookRatio * std::min(packed, kMostFileBytes));
  if (!is_bare_zip(file)) bytes_ = std::make_shared<const std::string>(ByteStream(file).rest());

  zip_source_t* source = bytes_
                             ? zip_source_buffer_create(bytes_->data(), bytes_->size(), 0, nullptr)
                             : zip_source_file_create(name_.c_str(), 0, -1, nullptr);
  zip_t* opened = source != nullptr ? zip_open_from_source(source, ZIP_RDONLY, nullptr) : nullptr;
  if (opened == nullptr) {
    zip_source_free(source);
    fail_as_damaged("its list of parts cannot be read");
  }
  zip_.reset(opened, zip_discard);
  if (zip_get_num_entries(opened, 0) > kMostWorkbookParts) {
    fail(fmt::format("the archive is over the limit of {} parts; save the sheet as CSV",
                     kMostWorkbookParts));
  }
}

bool Archive::has(const std::string& part) const {
  return zip_name_locate(zip_.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
}

std::uint64_t Archive::size_of(const std::string& part) const {
  zip_stat_t facts;
  if (zip_stat(zip_.get(), part.c_str(), ZIP_FL_NOCASE, &facts) != 0) {
    fail_as_damaged(fmt::format("it lacks {}", quote(part)));
  }
  return facts.size;
}

void Archive::admit(const std::string& part) {
  admitted_ += std::min(size_of(part), kMostFileBytes);
  check_unpacked(admitted_);
}

void Archive::check_unpacked(std::uint64_t bytes) const {
  if (bytes <= allowance_) return;
  fail(fmt::format(
      "the workbook unpacks past the limit of {} times its size or {} GiB; save the sheet as CSV",
      kMostWorkbookRatio, kMostWorkbookBytes >> 30));
}

void Archive::fail(std::string_view problem) const {
  throw InputError(fmt::format("{}: {}", name_, problem));
}

void Archive::fail_as_damaged(std::string_view sign) const {
  fail(fmt::format("the workbook is damaged or cut short ({}); copy it again, or save it as CSV",
                   sign));
}

Archive::Part::Part(const Archive& archive, const std::string& name)
    : archive_(archive), bytes_left_(archive.size_of(name)) {
  constexpr std::size_t kPartPieceBytes = std::size_t{64} << 10;
  zip_file_t* opened = zip_fopen(archive.zip_.get(), name.c_str(), ZIP_FL_NOCASE);
  if (opened == nullptr) archive.fail_as_damaged(zip_strerror(archive.zip_.get()));
  file_.reset(opened, zip_fclose);
  piece_.resize(kPartPieceBytes);
}

std::string_view Archive::Part::next() {
  const zip_int64_t read = zip_fread(file_.get(), piece_.data(), piece_.size());
  if (read < 0) archive_.fail_as_damaged(zip_file_strerror(file_.get()));
  const auto size = static_cast<std::size_t>(read);
  if (size > bytes_left_) archive_.fail_as_damaged("a part unpacks past the size that it states");
  bytes_left_ -= size;
  return {piece_.data(), size};
}

}  // namespace pampero::formats
