#include "scores/card.h"

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include "core/random.h"
#include "scores/rescale.h"

namespace pampero::scores {
namespace {

/// Adds the pair that `seed` stands for.
void add_seeded(Card& card, std::uint64_t seed, double weight = 1) {
  static constexpr std::array kLevels{0.1, 0.5, 0.9};
  Random random(seed);
  const double mean = 1000 * random.uniform();
  const std::array quantiles{mean - 90, mean, mean + 120};
  card.add(std::chrono::minutes{10 * (1 + random.index(3))},
           {1000 * random.uniform(), mean, mean - 200, mean + 300, kLevels, quantiles,
            1000 * random.uniform(), "persistence", 1000, random.uniform(), random.uniform()},
           weight);
}

std::vector<double> figures_of(const Card& card) {
  Sums all = card.all_leads();
  std::vector<double> figures{all.errors.count,
                              all.errors.rmse(),
                              all.errors.bias(),
                              all.errors.relative,
                              all.distribution.crps,
                              all.distribution.covered,
                              all.distribution.tally_at(0.5).below,
                              all.references["persistence"].skill()};
  for (const auto& bin : card.by_cos_zenith) figures.push_back(bin.squared);
  for (const auto& bin : card.by_clearness) figures.push_back(bin.absolute);
  figures.insert(figures.end(), card.error_histogram.begin(), card.error_histogram.end());
  return figures;
}

bool agree(const Card& a, const Card& b) {
  return std::ranges::equal(figures_of(a), figures_of(b), [](double x, double y) {
    return std::abs(x - y) <= 1e-6 * (1 + std::abs(x));
  });
}

using Seeds = std::vector<std::uint64_t>;

template <typename Property>
void expect_for_all(const Property& property) {
  const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata{},
                                                rc::detail::TestParams{.seed = 1});
  EXPECT_TRUE(result.template is<rc::detail::SuccessResult>()) << result;
}

TEST(Card, MergedCardsEqualOneCardOfAllThePairs) {
  expect_for_all([](std::uint64_t first, const Seeds& left, const Seeds& right) {
    Card whole;
    Card merged;
    Card other;
    for (Card* card : {&whole, &merged}) add_seeded(*card, first);
    for (const auto seed : left) add_seeded(merged, seed);
    for (const auto seed : right) add_seeded(other, seed);
    for (const auto* seeds : {&right, &left}) {
      for (const auto seed : *seeds) add_seeded(whole, seed);
    }
    merged.merge(other);
    return agree(merged, whole);
  });
}

TEST(Card, PairsThatAreTakenOutLeaveNoTrace) {
  expect_for_all([](std::uint64_t kept, const Seeds& corrected) {
    Card clean;
    Card mended;
    for (const auto seed : corrected) add_seeded(mended, seed);
    for (Card* card : {&clean, &mended}) add_seeded(*card, kept);
    for (const auto seed : corrected) add_seeded(mended, seed, -1);
    return agree(clean, mended);
  });
}

TEST(Card, RescalingEqualsScoringInTheOtherUnit) {
  const auto card_in = [](double unit) {
    static constexpr std::array kLevels{0.1, 0.9};
    const std::array quantiles{20 / unit, 40 / unit};
    Card card;
    card.add({}, {25 / unit, 30 / unit, 10 / unit, 45 / unit, kLevels, quantiles, 5 / unit,
                  "persistence", 50 / unit, 0.5, 0.5});
    return card;
  };
  EXPECT_TRUE(agree(rescaled(card_in(1), 1.0 / 50), card_in(50)));
}

TEST(Card, HistogramCentresOnZeroAndKeepsOutliers) {
  Card card;
  for (const double mean : {0.52, 0.48, 9.0}) card.add({}, {.measured = 0.5, .mean = mean});
  EXPECT_EQ(card.error_histogram[Card::kErrorBins / 2], 2);
  EXPECT_EQ(card.error_histogram.back(), 1);
}

}  // namespace
}  // namespace pampero::scores
