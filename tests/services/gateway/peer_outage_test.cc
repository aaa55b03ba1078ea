#include "services/gateway/rpc/peer_outage.h"

#include <gtest/gtest.h>

namespace pampero::gateway_service {
namespace {

TEST(PeerOutage, CallsWaitOnlyAtTheStartOfEach) {
  const auto second = [](int n) { return PeerOutage::Instant(std::chrono::seconds{n}); };
  PeerOutage outage;
  EXPECT_TRUE(outage.may_be_brief(second(100)));
  EXPECT_TRUE(outage.may_be_brief(second(120)));
  EXPECT_FALSE(outage.may_be_brief(second(130)));
  EXPECT_FALSE(outage.may_be_brief(second(150)));
  outage.end();
  EXPECT_TRUE(outage.may_be_brief(second(151)));
  // Nobody called in between, so this may be another.
  EXPECT_TRUE(outage.may_be_brief(second(1000)));
}

}  // namespace
}  // namespace pampero::gateway_service
