#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "formats/tables/byte_stream.h"

struct zip;
struct zip_file;

namespace pampero::formats {

/// Whether the file starts as a zip archive does, which is what a workbook is.
[[nodiscard]] bool is_zip(const InputFile& file);

/// The zip archive around a workbook's parts. Every failure is an InputError.
class Archive {
 public:
  /// The bytes of one part. The archive must outlive it.
  class Part {
   public:
    Part(const Archive& archive, const std::string& name);

    /// The next piece, good until the next call; empty at the end.
    [[nodiscard]] std::string_view next();

   private:
    const Archive& archive_;
    std::shared_ptr<zip_file> file_;
    std::string piece_;
    /// By the archive's own word, which `admit` has trusted.
    std::uint64_t bytes_left_;
  };

  explicit Archive(const InputFile& file);

  [[nodiscard]] bool has(const std::string& part) const;
  /// Once it is unpacked.
  [[nodiscard]] std::uint64_t size_of(const std::string& part) const;

  /// Counts a part against the limit before any of it is unpacked.
  void admit(const std::string& part);
  /// Fails if the workbook may not grow to this size.
  void check_unpacked(std::uint64_t bytes) const;

  [[nodiscard]] const std::string& name() const { return name_; }
  [[noreturn]] void fail(std::string_view problem) const;
  [[noreturn]] void fail_as_damaged(std::string_view sign) const;

 private:
  std::string name_;
  std::shared_ptr<const std::string> bytes_;
  std::shared_ptr<zip> zip_;
  std::uint64_t allowance_ = 0;
  std::uint64_t admitted_ = 0;
};

}  // namespace pampero::formats
