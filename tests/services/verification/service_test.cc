#include "services/verification/service.h"

#include <algorithm>
#include <functional>

#include "core/random.h"
#include "history/history.h"
#include "service/forecasts.h"
#include "service/score_sums.h"
#include "service/topics.h"
#include "services/verification/read_scores.h"
#include "services/verification/scorer.h"
#include "tests/harness/harness.h"
#include "tests/support/files.h"

namespace pampero::verification_service {
namespace {

using namespace std::chrono_literals;

class Verifying : public ::testing::Test {
 protected:
  v1::Forecast forecast_of(const std::string& site, v1::Variable variable, Time issued,
                           const std::vector<double>& means) {
    const config::Site& known = harness_.config().site(site);
    auto forecast = service::start_forecast(known, variable, "auto", issued, issued);
    forecast.set_reference_method("persistence");
    for (const double mean : means) {
      service::add_step(forecast, issued += known.step, {.mean = mean}, 2 * mean);
    }
    return forecast;
  }

  void send(const v1::Forecast& forecast) {
    harness_.send(topics::kPowerForecasts, forecast.site(), forecast, noon_);
  }
  void forecast_farm(Time issued, const std::vector<double>& means) {
    send(forecast_of("farm", v1::VARIABLE_POWER, issued, means));
  }
  void measure(const std::string& site, const std::string& column, Time time, double value,
               const char* topic = topics::kMeasurements) {
    harness_.send(topic, site,
                  history::to_measurements(site, {{time}, {}, {}, {{column, {value}}}}), noon_);
  }

  v1::Scorecard card_of(const std::string& site, int days = 0) {
    v1::ReadScoresRequest request;
    request.add_sites(site);
    request.set_days(days);
    const auto response = read_scores(harness_.config(), harness_.store(), request);
    return response.scorecards().empty() ? v1::Scorecard() : response.scorecards(0);
  }
  v1::Score farm_score(int days = 0) { return card_of("farm", days).all_leads(); }

  const Time noon_ = testing::at("2024-03-20T12:00Z");
  testing::Harness harness_{R"(
regions: [{id: sky, images: scans}]
sites:
- {id: farm, kind: wind, capacity_mw: 50, measurements: live}
- {id: mast, kind: station, latitude: 0, longitude: 0, measurements: live}
- {id: bare, kind: station, latitude: 0, longitude: 0, region: sky}
)",
                            {make_handler}};
};

TEST_F(Verifying, PairsInEitherOrder) {
  measure("farm", "power", noon_ + 1h, 13);
  forecast_farm(noon_, {10, 20});
  measure("farm", "power", noon_ + 2h, 16);
  const auto card = card_of("farm");
  ASSERT_EQ(card.by_lead_size(), 2);
  EXPECT_EQ(card.by_lead(0).bias(), -3);
  EXPECT_EQ(card.by_lead(1).bias(), 4);
  EXPECT_EQ(card.by_lead(1).reference_method(), "persistence");
  EXPECT_DOUBLE_EQ(card.by_lead(1).skill(), 1 - 4.0 / 24);
}

TEST_F(Verifying, RepeatsCountOnceAndCorrectionsReplace) {
  for (int delivery = 0; delivery < 2; ++delivery) {
    forecast_farm(noon_, {10});
    measure("farm", "power", noon_ + 1h, 13);
  }
  EXPECT_EQ(farm_score().pairs(), 1);
  measure("farm", "power", noon_ + 1h, 9);
  EXPECT_EQ(farm_score().bias(), 1);
  forecast_farm(noon_, {15});
  EXPECT_EQ(farm_score().bias(), 6);
  EXPECT_EQ(farm_score().pairs(), 1);
}

TEST_F(Verifying, AReadingThatTurnsOutStuckIsTakenOutAgain) {
  forecast_farm(noon_, {10, 10, 10, 10});
  measure("farm", "power", noon_ + 1h, 12);
  measure("farm", "power", noon_ + 2h, 20);
  measure("farm", "power", noon_ + 3h, 20);
  EXPECT_EQ(farm_score().pairs(), 3);
  measure("farm", "power", noon_ + 4h, 20);
  EXPECT_EQ(farm_score().pairs(), 1);
  EXPECT_EQ(farm_score().bias(), -2);
}

TEST_F(Verifying, SolarPairsCountByDaylightOnly) {
  send(forecast_of("mast", v1::VARIABLE_GHI, noon_, std::vector<double>(12, 100)));
  measure("mast", "ghi", noon_ + 2h, 700);
  measure("mast", "ghi", noon_ + 9h, 0);
  const auto card = card_of("mast");
  EXPECT_EQ(card.all_leads().pairs(), 1);
  ASSERT_EQ(card.by_cos_zenith_size(), 1);
  EXPECT_DOUBLE_EQ(card.by_cos_zenith(0).from(), 0.9);
}

TEST_F(Verifying, ASiteWithNoMeterIsScoredAgainstLaterScans) {
  send(forecast_of("bare", v1::VARIABLE_REFLECTANCE, noon_, {0.5}));
  measure("bare", "reflectance", noon_ + 10min, 0.25, topics::kEstimates);
  EXPECT_EQ(card_of("bare").truth(), v1::TRUTH_SATELLITE);
  EXPECT_EQ(card_of("bare").all_leads().bias(), 0.25);
}

TEST_F(Verifying, WholeImageErrorsCountOnce) {
  scores::Card card;
  card.add(10min, {.measured = 0.5, .mean = 0.75});
  v1::ImageErrors errors;
  errors.set_subject("sky/image");
  errors.set_variable(v1::VARIABLE_REFLECTANCE);
  *errors.mutable_valid_time() = service::to_proto(noon_);
  *errors.mutable_sums() = service::to_proto(card);
  for (int delivery = 0; delivery < 2; ++delivery)
    harness_.send(topics::kImageErrors, "sky", errors, noon_);
  EXPECT_EQ(card_of("sky").all_leads().pairs(), 1);
  EXPECT_EQ(card_of("sky").all_leads().rmse(), 0.25);
}

TEST_F(Verifying, OldDaysAreMergedAndClosedButStillCounted) {
  for (int day = 0; day < 60; ++day) {
    forecast_farm(noon_ + day * 24h, {10});
    measure("farm", "power", noon_ + day * 24h + 1h, day < 59 ? 11 : 15);
  }
  measure("farm", "power", noon_ + 1h, 40);
  forecast_farm(noon_, {10});
  EXPECT_EQ(farm_score().pairs(), 60);
  EXPECT_DOUBLE_EQ(farm_score().mae(), 64.0 / 60);
  EXPECT_EQ(farm_score(1).bias(), -5);
  EXPECT_EQ(farm_score(31).pairs(), 31);
  EXPECT_LE(harness_.store().series_names("waiting/").size(), 9);
  EXPECT_LE(harness_.store().range(harness_.store().series_names("scores/").at(0), {}).size(), 32);
}

TEST_F(Verifying, AnyOrderOfArrivalGivesTheBacktestsScores) {
  Random random(7);
  Scorer scorer(harness_.config());
  Table meter{.interval = 1h};
  std::vector<std::function<void()>> deliveries;
  for (int hour = 0; hour < 72; ++hour) {
    meter.time.push_back(noon_ + hour * 1h);
    const double power = hour % 20 < 4 ? 7 : 60 * random.uniform();
    meter.columns["power"].push_back(power);
    deliveries.emplace_back([=, this] { measure("farm", "power", noon_ + hour * 1h, power); });
  }
  scorer.set_measurements("farm", meter);
  for (const Time issued : meter.time) {
    std::vector<double> means(12);
    std::ranges::generate(means, [&] { return 50 * random.uniform(); });
    scorer.add_forecast(forecast_of("farm", v1::VARIABLE_POWER, issued, means));
    deliveries.emplace_back([=, this] { forecast_farm(issued, means); });
  }
  for (std::size_t i = 0; i < deliveries.size(); ++i) {
    std::swap(deliveries[i], deliveries[i + random.index(deliveries.size() - i)]);
    deliveries[i]();
    deliveries[random.index(i + 1)]();
  }
  const v1::Score expected = scorer.scorecards().at(0).all_leads();
  EXPECT_GT(expected.pairs(), 400);
  EXPECT_EQ(farm_score().pairs(), expected.pairs());
  EXPECT_NEAR(farm_score().rmse(), expected.rmse(), 1e-9);
  EXPECT_NEAR(farm_score().skill(), expected.skill(), 1e-9);
}

TEST_F(Verifying, ADamagedForecastIsRefusedBeforeItSpoilsTheScores) {
  auto forecast = forecast_of("farm", v1::VARIABLE_POWER, noon_, {10});
  forecast.mutable_steps(0)->set_mean(kMissing);
  EXPECT_INPUT_ERROR(send(forecast), "finite numbers");
  EXPECT_INPUT_ERROR(card_of("nobody"), R"(no site, portfolio or region "nobody")");
}

}  // namespace
}  // namespace pampero::verification_service
