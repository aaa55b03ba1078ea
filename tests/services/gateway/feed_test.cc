#include "services/gateway/feed.h"

#include "tests/services/gateway/fixture.h"

namespace pampero::gateway_service {
namespace {

class FeedTest : public GatewayTest {
 protected:
  /// The first means of site a's forecasts, as another replica would read them.
  std::vector<double> resume(const std::string& token) {
    auto cursor = Feed::Cursor::from_token(token);
    std::vector<double> means;
    const auto wanted = [](const std::string& site, v1::Variable) { return site == "a"; };
    for (const auto& item : Feed(*store).read(cursor, wanted)) {
      means.push_back(item.forecast.steps(0).mean());
      tokens.push_back(item.after.token());
    }
    return means;
  }

  std::string end_token() { return Feed(*store).end().token(); }

  std::vector<std::string> tokens;
};

TEST_F(FeedTest, ResumesAfterAnyItemWithEachVersionOnce) {
  const auto start = end_token();
  archive("a", noon, noon, 10);
  archive("d", noon, noon, 20);
  archive("a", noon, noon, 10);
  archive("a", noon, noon + 1min, 30);
  EXPECT_THAT(resume(start), ::testing::ElementsAre(11, 31));
  EXPECT_THAT(resume(tokens.at(0)), ::testing::ElementsAre(31));
  EXPECT_THAT(resume(end_token()), ::testing::IsEmpty());
}

TEST_F(FeedTest, SaysSoWhenItCannotResume) {
  const auto start = end_token();
  archive("a", noon, noon);
  archive("a", noon + 25h, noon + 25h);
  EXPECT_EQ(refusal_of([&] { return resume(start); }), Refusal::Reason::kExpired);
  EXPECT_INPUT_ERROR(resume("yesterday"), "resume_token");
}

TEST_F(FeedTest, StartsOverInAStoreThatWasEmptied) {
  archive("a", noon, noon, 10);
  const auto token = end_token();
  store = empty_archive();
  archive("a", noon + 1h, noon + 1h, 20);
  EXPECT_THAT(resume(token), ::testing::ElementsAre(21));
}

TEST_F(FeedTest, SkipsNothingInAStoreThatWasRestored) {
  archive("a", noon, noon, 10);
  const auto at_backup = end_token();
  archive::fork_arrivals(*store, noon);
  // The reader had come two further, on a list that is lost.
  auto lost = Feed::Cursor::from_token(at_backup);
  lost.next += 2;
  for (const int hour : {1, 2, 3}) archive("a", noon + hour * 1h, noon + hour * 1h, 100 * hour);
  EXPECT_THAT(resume(lost.token()), ::testing::ElementsAre(101, 201, 301));
  EXPECT_THAT(resume(tokens.at(1)), ::testing::ElementsAre(301));
}

}  // namespace
}  // namespace pampero::gateway_service
