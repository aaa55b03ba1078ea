#include "services/gateway/queries.h"

#include "tests/services/gateway/fixture.h"

namespace pampero::gateway_service {
namespace {

class QueriesTest : public GatewayTest {
 protected:
  auto ask(const auto& request, Time now = kDistantPast) {
    return Queries(config, *store, caller, now).answer(request);
  }

  v1::GetLatestForecastResponse latest(const std::string& site, Time now = kDistantPast) {
    v1::GetLatestForecastRequest request;
    request.set_site(site);
    return ask(request, now);
  }

  double first_mean_known_at(Time time) {
    v1::GetForecastAtRequest request;
    request.set_site("a");
    *request.mutable_known_time() = service::to_proto(time);
    return ask(request).forecast().steps(0).mean();
  }

  Caller caller{.read = {.everything = true}};
};

TEST_F(QueriesTest, ThePastShowsOnlyWhatHadBeenCreatedByThen) {
  archive("a", noon, noon + 10min, 100);
  archive("a", noon + 1h, noon + 80min, 300);
  archive("a", noon, noon + 30min, 200);
  archive("a", noon - 1h, noon + 2h, 400);  // Late, and so never the latest.
  EXPECT_EQ(refusal_of([&] { return first_mean_known_at(noon + 9min); }),
            Refusal::Reason::kNotFound);
  EXPECT_EQ(first_mean_known_at(noon + 10min), 101);
  EXPECT_EQ(first_mean_known_at(noon + 79min), 201);
  EXPECT_EQ(first_mean_known_at(noon + 80min), 301);
  EXPECT_EQ(latest("a").forecast().steps(0).mean(), 301);
}

TEST_F(QueriesTest, OldRunsAreDropped) {
  archive("a", noon, noon);
  archive("a", noon + 49h, noon + 49h);
  EXPECT_EQ(refusal_of([&] { return first_mean_known_at(noon); }), Refusal::Reason::kNotFound);
}

TEST_F(QueriesTest, AForecastIsStaleOnceItHasRunOut) {
  archive("d", noon, noon);
  EXPECT_FALSE(latest("d", noon + 3h).stale());
  EXPECT_TRUE(latest("d", noon + 181min).stale());
}

TEST_F(QueriesTest, ALeadSeriesNeverUsesANewerRunAndBridgesAMissingOne) {
  for (const int hour : {0, 1, 3}) archive("a", noon + hour * 1h, noon + hour * 1h, 10 * hour);
  v1::GetLeadSeriesRequest request;
  request.set_site("a");
  *request.mutable_lead() = service::to_proto(Duration{2h});
  *request.mutable_start_time() = service::to_proto(noon);
  *request.mutable_end_time() = service::to_proto(noon + 6h);
  request.set_page_size(2);
  std::vector<double> means;
  do {
    const auto page = ask(request);
    for (const auto& point : page.points()) means.push_back(point.step().mean());
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  EXPECT_THAT(means, ::testing::ElementsAre(2, 12, 13, 32));

  *request.mutable_lead() = service::to_proto(Duration{4h});
  EXPECT_INPUT_ERROR(ask(request), "horizon, 3h");
}

TEST_F(QueriesTest, ListsHoldOnlyWhatTheCallerMayRead) {
  caller.read = {.ids = {"a", "b/<c>", "north"}};
  archive("b/<c>", noon, noon);
  archive("d", noon, noon);
  const auto sites = ask(v1::ListSitesRequest()).sites();
  ASSERT_EQ(sites.size(), 3);
  EXPECT_EQ(sites[2].capacity_mw(), 30);

  const auto many = ask(v1::ListLatestForecastsRequest(), noon + 4h);
  ASSERT_EQ(many.forecasts_size(), 1);
  EXPECT_THAT(many.stale_sites(), ::testing::ElementsAre("b/<c>"));
  EXPECT_THAT(many.missing_sites(), ::testing::ElementsAre("a", "north"));
  for (const auto* other : {"d", "no such site"}) {
    EXPECT_EQ(refusal_of([&] { return latest(other); }), Refusal::Reason::kForbidden);
  }
}

TEST_F(QueriesTest, AMadeUpPageTokenIsRefused) {
  v1::ListSitesRequest request;
  for (const auto* token : {"x", "-1", "6"}) {
    request.set_page_token(token);
    EXPECT_INPUT_ERROR(ask(request), "page_token");
  }
}

}  // namespace
}  // namespace pampero::gateway_service
