#include "service/forecasts.h"

#include "core/error.h"
#include "tests/support/files.h"

namespace pampero::service {
namespace {

TEST(Forecasts, PowerStaysWithinCapacityAndQuantilesNeverCross) {
  const config::Site site{.id = "roof", .capacity_mw = 2};
  auto forecast =
      start_forecast(site, v1::VARIABLE_POWER, "auto", {}, {}, std::array{0.1, 0.5, 0.9});
  const v1::Step* step = add_step(forecast, {}, {2.5, -1, 3, {1.5, -0.5, 9}});
  EXPECT_EQ(step->mean(), 2);
  EXPECT_EQ(step->lower(), 0);
  EXPECT_THAT(step->quantiles(), ::testing::ElementsAre(0, 1.5, 2));
}

TEST(Forecasts, AMissingPredictionIsLeftOutAndNotZero) {
  auto forecast = start_forecast({.id = "roof"}, v1::VARIABLE_GHI, "auto", {}, {});
  EXPECT_EQ(add_step(forecast, {}, {}), nullptr);
  EXPECT_EQ(forecast.steps_size(), 0);
}

TEST(Forecasts, IdsOfDifferentSitesCannotCollide) {
  EXPECT_EQ(forecast_id("a/b", v1::VARIABLE_GHI, "auto", {}),
            "a%2Fb/ghi/auto/1970-01-01T00:00:00Z");
  EXPECT_NE(forecast_id("a/b", v1::VARIABLE_GHI, "auto", {}),
            forecast_id("a%2Fb", v1::VARIABLE_GHI, "auto", {}));
}

TEST(Headings, TheyHoldAllButTheSteps) {
  v1::Forecast forecast;
  forecast.set_id("id");
  forecast.set_notice("after the steps");
  const std::string without_steps = forecast.SerializeAsString();
  forecast.add_steps()->set_mean(1);
  const std::string bytes = forecast.SerializeAsString();
  EXPECT_EQ(decode_heading(bytes).SerializeAsString(), without_steps);
  EXPECT_THROW(std::ignore = decode_heading(bytes.substr(0, bytes.size() - 1)), InputError);
}

}  // namespace
}  // namespace pampero::service
