#include "models/learned.h"

#include "core/missing.h"
#include "tests/support/files.h"

namespace pampero::models {
namespace {

TEST(StoredLearners, AForestComesBackWhole) {
  const learn::Forest forest{2, 10, {0}, {{0.5, 1, 1, true}, {-1}, {2}}};
  const auto restored = from_proto(to_proto(forest));
  EXPECT_EQ(restored.predict(std::array{0.0, kMissing}), 9);
  EXPECT_EQ(restored.predict(std::array{0.0, 0.5}), 12);
}

TEST(StoredLearners, AnMlpComesBackWhole) {
  const learn::Mlp model{learn::Activation::kLogistic, {{1, 2}}, {3, 4}, {5, 0, 2, 1}};
  EXPECT_DOUBLE_EQ(from_proto(to_proto(model)).predict(std::array{1.0}), 3 + 4 * (2 * 0.5 + 1));
}

TEST(StoredLearners, DamageIsRefusedRatherThanReadOutOfBounds) {
  auto forest = to_proto(learn::Forest{1, 0, {0}, {{0.5, 1}, {-1}, {2}}});
  forest.set_left_offsets(0, 2);
  EXPECT_INPUT_ERROR(from_proto(forest), "pampero fit");
  const auto network = to_proto(learn::Network{.input_scales = {{}}, .layers = {{{1, 2}, {0}}}});
  EXPECT_INPUT_ERROR(from_proto(network), "damaged");
}

}  // namespace
}  // namespace pampero::models
