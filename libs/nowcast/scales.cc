#include "nowcast/scales.h"

#include <opencv2/core.hpp>

#include <cmath>
#include <numeric>

#include "core/parallel.h"
#include "motion/tracking.h"

namespace pampero::nowcast {
namespace {

using Terms = std::array<float, kTermCount>;

/// What depends on the lead alone.
struct LeadPlan {
  float minutes = 0;
  int path_steps = 0;
  const motion::Field* field = nullptr;
  float activity_level = 0;  ///< The levels of the statistics that bear on this lead.
  float unrest_level = 0;
  TermWeights defaults{};
  TermWeights corrections{};
  /// What the expected error gains from 1, unrest, texture, any cloud, and cloud that is not seen.
  std::array<float, 5> spread{};
};

/// A pixel's forecast, and the share in it of the pixel's own present value.
struct Weighed {
  Outlook outlook;
  float kept = 1;
};

Regime regime_of(float forecast, float changing, float unseen) {
  if (unseen > 0.5F) return kUnseenSky;
  if (changing < 0.3F) return kCalmSky;
  return forecast < 0.33F ? kDarkSky : forecast < 0.55F ? kMiddlingSky : kBrightSky;
}

class ScaleWeigher final : public Extrapolation {
 public:
  ScaleWeigher(const Scene& scene, Scales scales, const motion::Field& field, Duration step,
               Corrections corrections)
      : scene_(scene),
        scales_(std::move(scales)),
        fields_(motion::smoothings(field)),
        step_(step),
        corrections_(std::move(corrections)) {}

  void advance() override {
    lead_ += step_;
    const double age = in_tens_of_minutes(lead_);
    const double pixel_km = scene_.grid().nadir_pixel_km();
    const double octaves = std::log2(std::max(age, 1.0));
    const double finer = -std::log2(pixel_km);
    const auto smoothing =
        static_cast<std::size_t>(std::max(std::log2((1 + 1.2 * age) / 2.3) + finer + 0.3, 0.0));
    const auto power = [&](double gain, double exponent) {
      return static_cast<float>(gain * std::pow(age, exponent));
    };
    plan_ = {.minutes = static_cast<float>(to_minutes(lead_)),
             .path_steps = std::min(static_cast<int>(std::ceil(age)), 6),
             .field = &fields_[std::min(smoothing, fields_.size() - 1)],
             .activity_level = static_cast<float>(0.4 + 0.7 * octaves + finer),
             .unrest_level = static_cast<float>(1.5 + 0.8 * octaves + finer),
             .defaults = default_weights(lead_, pixel_km),
             .corrections = corrections_(lead_),
             .spread = {power(0.0013, 0.8), power(0.85, 0.34), power(0.04, 0.6), power(0.008, 0.45),
                        power(0.055, 0.3)}};
  }

  [[nodiscard]] int term_count() const override { return kTermCount; }

  [[nodiscard]] Outlook at(imagery::Pixel pixel, std::span<float> terms) const override {
    Terms own{};
    const Outlook outlook = weigh(cv::Vec2f(pixel.column, pixel.row), own).outlook;
    if (!terms.empty()) std::ranges::copy(own, terms.begin());
    return outlook;
  }

  /// All but the kept share is smooth at longer leads, so it is worked out on a lattice.
  [[nodiscard]] cv::Mat image(int least_spacing) const override {
    const cv::Mat& scan = scales_.reflectance[0];
    if (lead_ == Duration{0}) return scan;
    const double age = in_tens_of_minutes(lead_);
    const int spacing = std::max(least_spacing, age < 2 ? 1 : age < 5 ? 2 : age < 12 ? 4 : 8);
    cv::Mat lattice((scan.rows - 1) / spacing + 2, (scan.cols - 1) / spacing + 2, CV_32FC2);
    parallel_for(lattice.rows, [&](std::size_t row) {
      for (int column = 0; column < lattice.cols; ++column) {
        const cv::Vec2f here(column * spacing, row * spacing);
        Terms terms{};
        const auto [outlook, kept] = weigh(here, terms);
        lattice.at<cv::Vec2f>(row, column) = {outlook.reflectance - kept * level(0, here), kept};
      }
    });
    cv::Mat result(scan.size(), CV_32F);
    const float scale = 1 / static_cast<float>(spacing);
    parallel_for(scan.rows, [&](std::size_t row) {
      for (int column = 0; column < scan.cols; ++column) {
        const auto parts = motion::sample<cv::Vec2f>(lattice, column * scale, row * scale);
        result.at<float>(row, column) =
            std::max(parts[0] + parts[1] * scan.at<float>(row, column), 0.0F);
      }
    });
    return result;
  }

 private:
  [[nodiscard]] float level(int index, const cv::Vec2f& at) const {
    return motion::sample<float>(scales_.reflectance, index, at[0], at[1]);
  }

  [[nodiscard]] cv::Vec3f statistics(int index, cv::Vec2f at) const {
    return motion::sample<cv::Vec3f>(scales_.statistics, index, at[0] / 2, at[1] / 2);
  }

  [[nodiscard]] cv::Vec3f statistics_between(float index, const cv::Vec2f& at) const {
    const float within = std::clamp(index, 0.0F, kGrowthBands - 0.001F);
    const int lower = static_cast<int>(within);
    const cv::Vec3f finer = statistics(lower, at);
    return finer + (statistics(lower + 1, at) - finer) * (within - static_cast<float>(lower));
  }

  /// The velocity is that of the last interval, so each step looks half of one further upwind.
  [[nodiscard]] cv::Vec2f trace_back(cv::Vec2f at) const {
    const float minutes = plan_.minutes / static_cast<float>(plan_.path_steps);
    const float look_minutes = (minutes + static_cast<float>(motion::kChangeMinutes)) / 2;
    for (int i = 0; i < plan_.path_steps; ++i) {
      const cv::Vec2f upwind = at - plan_.field->at(at[0], at[1]) * look_minutes;
      at -= plan_.field->at(upwind[0], upwind[1]) * minutes;
    }
    return at;
  }

  /// Writes the bands at `at`, and returns what is left. Beyond the edge, nothing is known of
  /// detail that is smaller than the distance to it.
  float read_bands(const cv::Vec2f& at, float* bands) const {
    const float outside = distance_outside(at);
    float finer = level(0, at);
    for (int band = 0; band < kBands; ++band) {
      const float coarser = level(band + 1, at);
      bands[band] = (finer - coarser) * reach(outside, band);
      finer = coarser;
    }
    return finer;
  }

  void read_growth(cv::Vec2f at, float* bands) const {
    const float outside = distance_outside(at);
    const auto growth = [&](int index) {
      return motion::sample<float>(scales_.growth, index, at[0] / 2, at[1] / 2);
    };
    float finer = growth(0);
    for (int band = 0; band < kGrowthBands; ++band) {
      const float coarser = growth(band + 1);
      bands[band] = (finer - coarser) * reach(outside, band);
      finer = coarser;
    }
  }

  [[nodiscard]] static float reach(float outside, int band) {
    return outside > 0 ? 1 / (1 + outside / static_cast<float>(2 << band)) : 1;
  }

  [[nodiscard]] float distance_outside(cv::Vec2f at) const {
    const cv::Mat& scan = scales_.reflectance[0];
    return std::max({0.0F, -at[0], -at[1], at[0] + 1 - static_cast<float>(scan.cols),
                     at[1] + 1 - static_cast<float>(scan.rows)});
  }

  /// The terms that are products of others, which have no weight until one is learned.
  static void add_products(float changing, const cv::Vec3f& upwind, float base, Terms& terms) {
    const float restless = changing * (upwind[kUnrest] / (upwind[kUnrest] + 0.015F) - 0.5F);
    const float broken = changing * (upwind[kTexture] / (upwind[kTexture] + 0.03F) - 0.5F);
    const float bright = changing * (base - 0.4F);
    for (int band = 0; band < kFineBands; ++band) {
      const float moved = terms[kMoved + band];
      terms[kCalmMoved + band] = (1 - changing) * (moved - terms[kStill + band]);
      terms[kCalmStill + band] = changing * (1 - changing) * terms[kStill + band];
      terms[kRestlessMoved + band] = restless * moved;
      terms[kBrokenMoved + band] = broken * moved;
      terms[kBrightMoved + band] = 2 * bright * moved;
    }
    for (int band = 0; band < kGrowthBands; ++band) {
      terms[kRestlessGrowth + band] = restless * terms[kSourceGrowth + band];
    }
    std::ranges::copy(
        std::array{changing * upwind[kUnrest], changing * upwind[kTexture],
                   3 * bright * upwind[kTexture], bright * bright, 0.3F * bright, 0.1F * changing},
        &terms[kLevel]);
  }

  [[nodiscard]] Weighed weigh(const cv::Vec2f& here, Terms& terms) const {
    // A change of this much in 10 minutes is as likely cloud as not.
    constexpr float kCalm = 0.012F;
    const float present = level(0, here);
    if (lead_ == Duration{0}) return {{.reflectance = present, .spread = 0}};

    const cv::Vec2f source = trace_back(here);
    const float regional = read_bands(here, &terms[kStill]);
    terms[kMoved + kBands] = read_bands(source, &terms[kMoved]) - regional;
    read_growth(source, &terms[kSourceGrowth]);
    read_growth(here + (source - here) * 0.4F, &terms[kPathGrowth]);

    const float unseen = 1 - scene_.known_nearby({source[0], source[1]});
    const float activity = std::max(statistics_between(plan_.activity_level, here)[kActivity],
                                    statistics_between(plan_.activity_level, source)[kActivity]);
    // A sheet of cloud has no activity inside it, yet it arrives all the same.
    const float arriving = std::max(std::abs(level(3, source) - level(3, here)) - 0.15F, 0.0F) / 4;
    const float evidence = activity * activity + arriving * arriving;
    const float changing = evidence / (evidence + kCalm * kCalm);
    const float by_default =
        std::inner_product(&terms[0], &terms[kCalmMoved], plan_.defaults.begin(), regional);
    const float base = present + changing * (by_default - present);

    const cv::Vec3f upwind = statistics_between(plan_.unrest_level, source);
    add_products(changing, upwind, base, terms);
    for (int i = 0; i < kCalmMoved; ++i) terms[i] *= changing;
    const float mean = std::clamp(
        std::transform_reduce(terms.begin(), terms.end(), plan_.corrections.begin(), base), 0.0F,
        std::max(present, 1.3F));

    const auto& gain = plan_.spread;
    const float spread = gain[0] + gain[1] * upwind[kUnrest] + gain[2] * upwind[kTexture] +
                         gain[3] * changing + 0.08F * std::abs(mean - present);
    const Regime regime = regime_of(mean, changing, unseen);
    return {{.reflectance = mean,
             .spread = std::max(spread, gain[4] * unseen),
             .regime = regime,
             .unseen = regime == kUnseenSky,
             .base = base},
            1 - changing};
  }

  const Scene& scene_;
  Scales scales_;
  std::vector<motion::Field> fields_;
  Duration step_;
  Corrections corrections_;
  Duration lead_{0};
  LeadPlan plan_;
};

}  // namespace

Scales decompose(const Scene& scene, const cv::Mat& change) {
  constexpr float kUnknownChange = 0.01F;
  Scales scales{.reflectance = motion::build_pyramid(scene.reflectance(), kBands + 1)};
  const cv::Mat texture = motion::texture(scales.reflectance);
  cv::Mat growth(texture.size(), CV_32F);
  cv::Mat statistics(texture.size(), CV_32FC3);
  parallel_for(texture.rows, [&](std::size_t index) {
    const int row = static_cast<int>(index);
    const auto* detail = texture.ptr<float>(row);
    const auto* changes = change.empty() ? nullptr : change.ptr<cv::Vec2f>(row);
    auto* grown = growth.ptr<float>(row);
    auto* out = statistics.ptr<cv::Vec3f>(row);
    for (int i = 0; i < texture.cols; ++i) {
      if (changes == nullptr || std::isnan(changes[i][0])) {
        grown[i] = 0;
        out[i] = {detail[i] + kUnknownChange / 2, detail[i] + kUnknownChange, detail[i]};
      } else {
        grown[i] = changes[i][0];
        out[i] = {std::abs(changes[i][0]), std::abs(changes[i][1]), detail[i]};
      }
    }
  });
  scales.growth = motion::build_pyramid(growth, kGrowthBands + 1);
  scales.statistics = motion::build_pyramid(statistics, kGrowthBands + 1);
  return scales;
}

std::unique_ptr<Extrapolation> weigh_scales(const Scene& scene, Scales scales,
                                            const motion::Field& field, Duration step,
                                            Corrections corrections) {
  return std::make_unique<ScaleWeigher>(scene, std::move(scales), field, step,
                                        std::move(corrections));
}

}  // namespace pampero::nowcast
