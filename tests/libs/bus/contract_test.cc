// What every bus promises. The cluster tests run this program with PAMPERO_TEST_KAFKA set, which
// puts Kafka in the place of the embedded buses.

#include <thread>

#include "bus/in_process_bus.h"
#include "bus/kafka_bus.h"
#include "live/digest.h"
#include "live/stored_bus.h"
#include "store/sqlite_store.h"
#include "tests/support/files.h"

namespace pampero::bus {
namespace {

using namespace std::chrono_literals;
using ::testing::ElementsAre;
using ::testing::IsEmpty;
using ::testing::UnorderedElementsAre;

std::vector<std::string> bus_kinds() {
  if (std::getenv("PAMPERO_TEST_KAFKA") != nullptr) return {"Kafka"};
  return {"InProcess", "Stored"};
}

std::vector<Message> take(Subscription& subscription, std::size_t count) {
  std::vector<Message> messages;
  const auto deadline = std::chrono::steady_clock::now() + 60s;
  while (messages.size() < count && std::chrono::steady_clock::now() < deadline) {
    std::ranges::move(subscription.poll(count - messages.size(), 100ms),
                      std::back_inserter(messages));
  }
  return messages;
}

std::vector<std::string> payloads(const std::vector<Message>& messages) {
  std::vector<std::string> texts;
  std::ranges::transform(messages, std::back_inserter(texts), &Message::payload);
  return texts;
}

class BusContract : public ::testing::TestWithParam<std::string> {
 protected:
  std::unique_ptr<Bus> open() {
    if (GetParam() == "InProcess") return std::make_unique<InProcessBus>();
    if (GetParam() == "Stored") return live::make_stored_bus(store, clock);
    return open_kafka({.brokers = std::getenv("PAMPERO_TEST_KAFKA"),
                       .prefix = live::random_name() + '.',
                       .partitions = 2});
  }

  store::SqliteStore store;
  live::Clock clock;
  std::unique_ptr<Bus> bus = open();
};

TEST_P(BusContract, CarriesAnyBytesUpToTheLimit) {
  const auto member = bus->subscribe("group", {"a"});
  const std::string key("\0\xff/", 3);
  const std::vector<Message> sent{{"a", key, "", "id-1"},
                                  {"a", key, std::string(kLargestPayload, '\0'), "id-2"}};
  bus->publish(sent);
  EXPECT_TRUE(take(*member, 2) == sent);
  EXPECT_NO_THROW(bus->check());
}

TEST_P(BusContract, EachGroupGetsAllOfItsOwnTopics) {
  const auto one = bus->subscribe("one", {"a"});
  const auto both = bus->subscribe("both", {"a", "b"});
  bus->publish({{"b", "k", "on b"}, {"a", "k", "on a"}});
  EXPECT_THAT(payloads(take(*both, 2)), UnorderedElementsAre("on a", "on b"));
  EXPECT_THAT(payloads(take(*one, 1)), ElementsAre("on a"));
  EXPECT_THAT(one->poll(1, 100ms), IsEmpty());
}

TEST_P(BusContract, KeepsTheOrderOfEachKeyWhenThreadsPublishAtOnce) {
  const auto member = bus->subscribe("group", {"a"});
  const auto count_up = [&](const std::string& key) {
    for (int i = 0; i < 20; ++i) bus->publish({{"a", key, std::to_string(i)}});
  };
  {
    const std::jthread first(count_up, "x"), second(count_up, "y"), third(count_up, "z");
  }
  std::map<std::string, int> next;
  for (const auto& message : take(*member, 60)) {
    EXPECT_EQ(message.payload, std::to_string(next[message.key]++));
  }
  EXPECT_EQ(next, (std::map<std::string, int>{{"x", 20}, {"y", 20}, {"z", 20}}));
}

TEST_P(BusContract, OnlyWhatWasNotAcknowledgedComesAgainAndItIsTheSame) {
  auto member = bus->subscribe("group", {"a"});
  bus->publish({{"a", "k", "done"}, {"a", "k", "open"}, {"a", "k", "unseen"}});
  EXPECT_THAT(payloads(take(*member, 1)), ElementsAre("done"));
  member->acknowledge();
  const auto open = take(*member, 1);
  EXPECT_EQ(member->lag(), 2);

  member.reset();
  member = bus->subscribe("group", {"a"});
  EXPECT_EQ(take(*member, 1), open);
  EXPECT_THAT(payloads(take(*member, 1)), ElementsAre("unseen"));
  member->acknowledge();
  EXPECT_EQ(member->lag(), 0);
}

INSTANTIATE_TEST_SUITE_P(Buses, BusContract, ::testing::ValuesIn(bus_kinds()),
                         [](const auto& test) { return test.param; });

TEST(KafkaBus, ABadPropertyIsNamedButItsValueIsNot) {
  EXPECT_INPUT_ERROR(open_kafka({.properties = {{"sasl.pasword", "x"}}}), "sasl.pasword");
  EXPECT_THAT(
      [] { static_cast<void>(open_kafka({.properties = {{"security.protocol", "hunter2"}}})); },
      ::testing::ThrowsMessage<InputError>(::testing::Not(::testing::HasSubstr("hunter2"))));
}

}  // namespace
}  // namespace pampero::bus
