#include "models/store.h"

#include "store/sqlite_store.h"
#include "tests/support/files.h"

namespace pampero::models {
namespace {

const ModelName kFarmModel{"farm", "wind.auto"};

TEST(Models, ACachePicksUpANewVersion) {
  store::SqliteStore store;
  store::Transaction models(store);
  ModelCache<std::string> cache(1, [](const auto& stored) { return stored.payload(); });
  EXPECT_EQ(cache.get(models, kFarmModel), nullptr);
  save_model(models, kFarmModel, 1, from_seconds(100), "first");
  EXPECT_EQ(cache.get(models, kFarmModel)->model, "first");
  save_model(models, kFarmModel, 1, from_seconds(50), "fitted later, on less");
  EXPECT_EQ(cache.get(models, kFarmModel)->model, "fitted later, on less");
}

TEST(Models, ACopyLeavesOutWhatHasSeenTheFuture) {
  store::SqliteStore from;
  store::SqliteStore to;
  store::Transaction models(from);
  save_model(models, kFarmModel, 1, from_seconds(100), "past");
  save_model(models, kFarmModel, 1, from_seconds(300), "future");
  models.commit({});
  EXPECT_EQ(copy_models(from, to, from_seconds(200)), 1);
  EXPECT_EQ(load_model(store::Transaction(to), kFarmModel, 1)->payload(), "past");
}

TEST(Models, ANewerFormatIsRefusedByName) {
  store::SqliteStore store;
  store::Transaction models(store);
  save_model(models, kFarmModel, 2, {}, "");
  EXPECT_INPUT_ERROR(load_model(models, kFarmModel, 1),
                     R"(wind.auto model of "farm" has format 2)");
}

}  // namespace
}  // namespace pampero::models
