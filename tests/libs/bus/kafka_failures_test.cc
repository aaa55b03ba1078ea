#include "bus/kafka_failures.h"

#include <gmock/gmock.h>

namespace pampero::bus {
namespace {

using ::testing::HasSubstr;

constexpr int kDebians = 0x020002ff;
constexpr int kMended = 0x020601ff;
constexpr auto kScramFails =
    "[thrd:sasl_ssl://a:9093/bootstrap]: sasl_ssl://a:9093/bootstrap: SASL authentication error: "
    "Authentication failed during authentication due to invalid credentials with SASL mechanism "
    "SCRAM-SHA-512 (after 310ms in state AUTH_REQ)";

TEST(KafkaFailures, BlamesOnlyAnOldLibraryForScram) {
  EXPECT_THAT(KafkaFailures(kDebians).note(kScramFails), HasSubstr("2.0.2 is too old"));
  EXPECT_THAT(KafkaFailures(kMended).note(kScramFails), HasSubstr("invalid credentials"));
}

TEST(KafkaFailures, ARefusalLastsUntilTheSameBrokerFailsOtherwise) {
  KafkaFailures failures(kMended);
  failures.note(kScramFails);
  failures.note("[thrd:b]: sasl_ssl://b:9093/bootstrap: Connect failed: Connection refused");
  EXPECT_THAT(failures.refusal(), HasSubstr("a:9093"));
  failures.note("[thrd:a]: sasl_ssl://a:9093/bootstrap: Connect failed: Connection refused");
  EXPECT_EQ(failures.refusal(), "");
}

TEST(KafkaFailures, ABrokerThatGoesDownDuringALoginHasNotRefusedIt) {
  KafkaFailures failures(kMended);
  failures.note(
      "[thrd:a]: sasl_ssl://a:9093/1: SASL authentication error: SaslAuthenticateRequest failed: "
      "Local: Broker transport failure (after 0ms in state DOWN)");
  EXPECT_EQ(failures.refusal(), "");
}

}  // namespace
}  // namespace pampero::bus
