#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <string>
#include <string_view>

#include "core/error.h"
#include "core/time.h"

namespace pampero::testing {

/// A new empty folder, removed with the object.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  /// Writes a file, with any folders that its name has, and returns its path.
  std::filesystem::path write(const std::string& name, std::string_view bytes) const;

 private:
  std::filesystem::path path_;
};

[[nodiscard]] std::string read_file(const std::filesystem::path& path);

/// A path in the folder of real data, `shared`, beside the checkout.
[[nodiscard]] std::filesystem::path shared_path(const std::string& name);

/// A time written as ISO 8601.
[[nodiscard]] inline Time at(std::string_view text) { return parse_time(text).value(); }

}  // namespace pampero::testing

/// Skips the test, saying so, where the real data are absent.
#define PAMPERO_NEED_SHARED(name)                                      \
  if (!std::filesystem::exists(::pampero::testing::shared_path(name))) \
  GTEST_SKIP() << "../shared/" << (name) << " is absent"

/// Expects an InputError whose text has `part` in it.
#define EXPECT_INPUT_ERROR(statement, part)          \
  EXPECT_THAT([&] { static_cast<void>(statement); }, \
              ::testing::ThrowsMessage<::pampero::InputError>(::testing::HasSubstr(part)))
