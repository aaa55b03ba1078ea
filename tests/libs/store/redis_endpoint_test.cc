#include "store/redis_connection.h"
#include "tests/support/files.h"

namespace pampero::store {
namespace {

TEST(RedisEndpoint, ReadsEveryPartOfAUrl) {
  const auto endpoint = RedisEndpoint::parse({.url = "rediss://ann:p%40ss:w@rd%@[::1]:7000/3"});
  EXPECT_TRUE(endpoint.tls);
  EXPECT_EQ(endpoint.username, "ann");
  EXPECT_EQ(endpoint.password, "p@ss:w@rd%");
  EXPECT_EQ(endpoint.host, "::1");
  EXPECT_EQ(endpoint.port, 7000);
  EXPECT_EQ(endpoint.database, "3");
}

TEST(RedisEndpoint, AHostIsEnoughAndOptionsOverrideTheUrl) {
  const auto endpoint = RedisEndpoint::parse({.url = ":old@cache", .password = "new"});
  EXPECT_FALSE(endpoint.tls);
  EXPECT_EQ(endpoint.host, "cache");
  EXPECT_EQ(endpoint.port, 6379);
  EXPECT_EQ(endpoint.password, "new");
}

TEST(RedisEndpoint, AMalformedUrlIsRefusedWithoutBeingQuoted) {
  for (const auto* url : {"redis://:hunter2@host:port", "http://hunter2", "redis://:hunter2@"}) {
    EXPECT_THAT(
        [&] { RedisEndpoint::parse({.url = url}); },
        ::testing::ThrowsMessage<InputError>(::testing::Not(::testing::HasSubstr("hunter2"))));
  }
}

}  // namespace
}  // namespace pampero::store
