#include "live/runner.h"

#include "live/stored_bus.h"
#include "pampero/v1/delivery.pb.h"
#include "pampero/v1/inputs.pb.h"
#include "service/codec.h"
#include "service/topics.h"
#include "store/sqlite_store.h"
#include "tests/support/files.h"

namespace pampero::live {
namespace {

using namespace std::chrono_literals;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::SizeIs;

/// Appends each payload to the value "log", and publishes the whole of it.
class Appender final : public service::Handler {
 public:
  [[nodiscard]] std::vector<std::string> topics() const override {
    return {"in", topics::kMeasurements};
  }

  void handle(const bus::Message& message, service::Context& context) override {
    const auto before = context.store().get("log");
    v1::Tick output;
    output.set_subject(std::string(before ? before->bytes() : "") + message.payload.substr(0, 1));
    context.store().put("log", store::Blob(output.subject()));
    context.publish("out", message.key, output);
    if (message.payload == "bad") throw InputError("line 1: \xff is no number");
    if (message.payload == "bug") throw std::out_of_range("vector");
    if (message.payload == "slow" && ++tries_ < 3) throw Unavailable("the bucket is down");
  }

 private:
  int tries_ = 0;
};

/// A bus whose `publish` can be made to fail, before or after it takes effect.
class FailingBus final : public bus::Bus {
 public:
  enum class Fault { kNone, kBefore, kAfter };

  explicit FailingBus(std::unique_ptr<bus::Bus> real) : real_(std::move(real)) {}

  void publish(std::vector<bus::Message> messages) override {
    if (fault != Fault::kBefore) real_->publish(std::move(messages));
    if (std::exchange(fault, Fault::kNone) != Fault::kNone) throw Unavailable("no broker");
  }
  std::unique_ptr<bus::Subscription> subscribe(const std::string& group,
                                               const std::vector<std::string>& topics) override {
    return real_->subscribe(group, topics);
  }

  Fault fault = Fault::kNone;

 private:
  std::unique_ptr<bus::Bus> real_;
};

class RunnerTest : public ::testing::Test {
 protected:
  RunnerTest() { restart(); }

  /// As after a crash: all that is left is the store.
  void restart() {
    runner.reset();
    outputs.reset();
    bus = std::make_unique<FailingBus>(make_stored_bus(store, clock));
    outputs = bus->subscribe("test", {"out", kDeadLetterTopic});
    runner.emplace(Runner::Options{.service = "appender", .group = "appender"},
                   std::make_unique<Appender>(), Ports{*bus, store, clock, metrics, health});
    runner->subscribe();
  }

  std::vector<bus::Message> run() {
    for (int i = 0; i < 5; ++i) runner->step(0ms);
    auto messages = outputs->poll(100, 0ms);
    outputs->acknowledge();
    return messages;
  }

  std::string log() { return std::string(store.get("log").value().bytes()); }

  store::SqliteStore store;
  Clock clock;
  Metrics metrics;
  Health health;
  std::unique_ptr<FailingBus> bus;
  std::unique_ptr<bus::Subscription> outputs;
  std::optional<Runner> runner;
};

TEST_F(RunnerTest, AValueCorrectedAndCorrectedBackIsHandledEachTime) {
  bus->publish({{"in", "k", "A"}, {"in", "k", "B"}, {"in", "k", "A"}});
  EXPECT_THAT(run(), SizeIs(3));
  EXPECT_EQ(log(), "ABA");
}

TEST_F(RunnerTest, ARepeatFromUpstreamHasNoEffect) {
  bus->publish({{"in", "k", "A", "1"}, {"in", "k", "B", "2"}});
  run();
  bus->publish({{"in", "k", "A", "1"}});
  EXPECT_THAT(run(), IsEmpty());
  EXPECT_EQ(log(), "AB");
  EXPECT_THAT(metrics.render(), HasSubstr("pampero_repeats_total{service=\"appender\"} 1"));
}

TEST_F(RunnerTest, ACrashBeforePublishingLosesNothing) {
  bus->publish({{"in", "k", "A"}});
  bus->fault = FailingBus::Fault::kBefore;
  EXPECT_THROW(runner->step(0ms), Unavailable);
  restart();
  const auto published = run();
  ASSERT_THAT(published, SizeIs(1));
  EXPECT_EQ(service::decode<v1::Tick>(published[0].payload).subject(), "A");
  EXPECT_EQ(log(), "A");
}

TEST_F(RunnerTest, ACrashAfterPublishingRepeatsTheSameMessage) {
  bus->publish({{"in", "k", "A"}});
  bus->fault = FailingBus::Fault::kAfter;
  EXPECT_THROW(runner->step(0ms), Unavailable);
  restart();
  const auto published = run();
  ASSERT_THAT(published, SizeIs(2));
  EXPECT_EQ(published[0], published[1]);
  EXPECT_EQ(log(), "A");
}

TEST_F(RunnerTest, ABadMessageIsSetAsideWithItsReasonAndLeavesNoTrace) {
  bus->publish({{"in", "k", "A"}, {"in", "key", "bad"}, {"in", "k", "bug"}, {"in", "k", "C"}});
  const auto published = run();
  ASSERT_THAT(published, SizeIs(4));
  EXPECT_EQ(log(), "AC");
  EXPECT_EQ(published[1].topic, kDeadLetterTopic);
  const auto letter = service::decode<v1::DeadLetter>(published[1].payload);
  EXPECT_EQ(letter.service(), "appender");
  EXPECT_EQ(letter.reason(), "line 1: \uFFFD is no number");
  EXPECT_EQ(letter.message().topic(), "in");
  EXPECT_EQ(letter.message().key(), "key");
  EXPECT_EQ(letter.message().payload(), "bad");
  EXPECT_EQ(service::decode<v1::DeadLetter>(published[2].payload).reason(),
            "internal error: vector");
  EXPECT_THAT(metrics.render(), HasSubstr("pampero_dead_letters_total{service=\"appender\"} 2"));
}

TEST_F(RunnerTest, AnOutageIsRetriedInOrderAndHoldsUpNothingBeforeIt) {
  bus->publish({{"in", "k", "A"}, {"in", "k", "slow"}, {"in", "k", "C"}});
  runner->step(0ms);
  EXPECT_EQ(log(), "A");
  EXPECT_THROW(runner->step(0ms), Unavailable);
  std::vector<std::string> topics;
  std::ranges::transform(run(), std::back_inserter(topics), &bus::Message::topic);
  EXPECT_THAT(topics, ElementsAre("out", "out", "out"));
  EXPECT_EQ(log(), "AsC");
}

TEST_F(RunnerTest, AMeasurementFromTheFutureIsSetAside) {
  v1::Measurements measurements;
  *measurements.add_rows()->mutable_time() = service::to_proto(clock.now() + 3h);
  bus->publish({{topics::kMeasurements, "k", measurements.SerializeAsString()}});
  EXPECT_THAT(service::decode<v1::DeadLetter>(run().at(0).payload).reason(),
              HasSubstr("is in the future"));
}

}  // namespace
}  // namespace pampero::live
