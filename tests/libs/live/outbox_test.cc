#include "live/outbox.h"

#include <gtest/gtest.h>

#include "store/sqlite_store.h"

namespace pampero::live {
namespace {

TEST(Outbox, AFleetsOutputsAreHeldInPartsAndComeBackWhole) {
  std::vector<bus::Message> outputs(40);
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    outputs[i] = {"topic", std::to_string(i), std::string(1 << 20, static_cast<char>(i)), "id"};
  }
  store::SqliteStore store;
  store::Transaction writes(store);
  EXPECT_FALSE(read_receipt(writes, "receipt"));
  const std::size_t parts = open_receipt(writes, "receipt", outputs);
  writes.commit({});
  EXPECT_EQ(parts, 3U);
  for (const auto& name : store.value_names({})) {
    EXPECT_LT(store.get(name.key)->bytes().size(), kOutboxPartBytes + (1 << 20));
  }
  const auto held = read_receipt(writes, "receipt");
  EXPECT_TRUE(held->outputs == outputs);

  close_receipt(writes, "receipt", held->parts);
  writes.commit({});
  EXPECT_TRUE(read_receipt(writes, "receipt")->outputs.empty());
  EXPECT_EQ(store.value_names({}).size(), 1U);
}

}  // namespace
}  // namespace pampero::live
