#include "services/gateway/access.h"

#include "tests/services/gateway/fixture.h"

namespace pampero::gateway_service {
namespace {

constexpr auto kAnn = "Bearer ann-0123456789abcdef";

class AccessTest : public GatewayTest {
 protected:
  Access with_tokens(std::string_view yaml) {
    config.serve.tokens_file = scratch.write("tokens.yaml", yaml);
    return Access(config);
  }

  testing::Scratch scratch;
  // The hash is FIPS 180's example, that of "abc".
  Access access = with_tokens(R"(
tokens:
- {name: ann, token: ann-0123456789abcdef, read: north, write: south}
- {name: ops, sha256: BA7816BF8F01CFEA414140DE5DAE2223B00361A396177A9CB410FF61F20015AD, read: "*"}
)");
  Access::Instant start = std::chrono::steady_clock::now();
};

TEST_F(AccessTest, ATokenCoversItsPortfoliosAndTheirSitesAndNoMore) {
  const auto ann = access.admit(kAnn);
  EXPECT_THAT(ann->read.ids, ::testing::ElementsAre("a", "b/<c>", "north"));
  EXPECT_THAT(ann->write.ids, ::testing::ElementsAre("d", "south"));
  const auto ops = access.admit("bearer abc");
  EXPECT_TRUE(ops->read.allows("d"));
  EXPECT_FALSE(ops->write.allows("d"));
}

TEST_F(AccessTest, AnythingButAKnownBearerTokenIsUnauthenticated) {
  for (const auto* header : {"", "Bearer", "Bearer ", "Bearer ab", "Basic abc", "abc"}) {
    EXPECT_EQ(refusal_of([&] { return access.admit(header); }), Refusal::Reason::kUnauthenticated);
  }
}

TEST_F(AccessTest, EachTokenHasItsOwnRate) {
  const auto call = [&](const char* token, auto later) {
    return refusal_of([&] { return access.admit(token, start + later); });
  };
  for (int i = 0; i < 10; ++i) EXPECT_EQ(call(kAnn, 0ms), std::nullopt);
  EXPECT_EQ(call(kAnn, 0ms), Refusal::Reason::kTooMany);
  EXPECT_EQ(call("Bearer abc", 0ms), std::nullopt);
  EXPECT_EQ(call(kAnn, 100ms), std::nullopt);
  EXPECT_EQ(call(kAnn, 100ms), Refusal::Reason::kTooMany);
}

TEST_F(AccessTest, OneTokenCannotTakeAllTheStreams) {
  const auto ann = access.admit(kAnn);
  std::vector<std::shared_ptr<void>> streams(Access::kMostStreamsOfOneToken);
  for (auto& stream : streams) stream = access.open_stream(*ann);
  EXPECT_EQ(refusal_of([&] { return access.open_stream(*ann); }), Refusal::Reason::kTooMany);
  EXPECT_NO_THROW(streams.push_back(access.open_stream(*access.admit("Bearer abc"))));
  streams.clear();
  EXPECT_EQ(access.open_streams(), 0);
}

TEST_F(AccessTest, AChangedFileRevokesATokenButABrokenOneChangesNothing) {
  const auto rewrite = [&](std::string_view yaml, Duration later) {
    const auto file = scratch.write("tokens.yaml", yaml);
    last_write_time(file, last_write_time(file) + later);
    return refusal_of([&] { return access.identify(kAnn, start + later); });
  };
  EXPECT_EQ(rewrite("tokens: [", 2s), std::nullopt);
  EXPECT_EQ(rewrite("tokens: []", 4s), Refusal::Reason::kUnauthenticated);
}

TEST_F(AccessTest, AFaultyTokensFileIsRefusedWithItsLine) {
  EXPECT_INPUT_ERROR(with_tokens("tokens:\n- {name: x, token: short}"), "tokens.yaml:2: token");
  EXPECT_INPUT_ERROR(with_tokens("tokens:\n- {name: x, token: 0123456789abcdef, read: west}"),
                     "no portfolio \"west\"");
  EXPECT_INPUT_ERROR(with_tokens("tokens:\n- {name: x, token: 0123456789abcdef}\n"
                                 "- {name: y, token: 0123456789abcdef}"),
                     "the same token");
}

}  // namespace
}  // namespace pampero::gateway_service
