#include "live/secret_watch.h"

#include "tests/support/files.h"

namespace pampero::live {
namespace {

TEST(SecretWatch, AnswersOnceARenewalHasSettled) {
  const testing::Scratch folder;
  SecretWatch watch;
  watch.add(folder.write("cert", "old"));
  watch.add(folder.write("key", "old"));
  watch.add(folder.path());
  SecretWatch::Instant now;
  const auto look = [&] { return watch.renewed(now += std::chrono::seconds{1}).has_value(); };

  folder.write("cert", "old");
  EXPECT_FALSE(look());
  EXPECT_FALSE(look());
  folder.write("cert", "new");
  EXPECT_FALSE(look());
  std::filesystem::remove(folder.path() / "key");
  EXPECT_FALSE(look());
  EXPECT_FALSE(look());
  folder.write("key", "new");
  EXPECT_FALSE(look());
  EXPECT_TRUE(look());
}

}  // namespace
}  // namespace pampero::live
