#include "nowcast/scales.h"

#include <opencv2/core.hpp>

#include <cmath>

#include "core/parallel.h"
#include "motion/tracking.h"

namespace pampero::nowcast {
namespace {

/// The image must outlive the layer. One of a single column is first made two wide.
Layer layer_of(cv::Mat& image, float scale) {
  if (image.cols == 1) image = cv::repeat(image, 1, 2);
  return {image.ptr<float>(), static_cast<int>(image.step1()), image.cols, image.rows, scale};
}

void lay_out(motion::Pyramid& pyramid, float finest_scale, std::span<Layer> layers) {
  for (std::size_t level = 0; level < layers.size(); ++level) {
    layers[level] = layer_of(pyramid[level], finest_scale / static_cast<float>(1 << level));
  }
}

Regime regime_of(float forecast, float changing, float unseen) {
  if (unseen > 0.5F) return kUnseenSky;
  if (changing < 0.3F) return kCalmSky;
  return forecast < 0.33F ? kDarkSky : forecast < 0.55F ? kMiddlingSky : kBrightSky;
}

class ScaleWeigher final : public Extrapolation {
 public:
  ScaleWeigher(const Scene& scene, Scales scales, const motion::Field& field, Duration step,
               Weightings weightings)
      : scene_(scene),
        scales_(std::move(scales)),
        known_(scene.known_shares()),
        fields_(motion::smoothings(field)),
        step_(step),
        weightings_(std::move(weightings)) {
    lay_out(scales_.reflectance, 1, layers_.reflectance);
    lay_out(scales_.growth, 0.5F, layers_.growth);
    lay_out(scales_.statistics, 0.5F, layers_.statistics);
    if (!known_.empty()) layers_.known = layer_of(known_, 0.25F);
  }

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
    const auto minutes = static_cast<float>(to_minutes(lead_));
    const int path_steps = std::min(static_cast<int>(std::ceil(age)), 6);
    motion::Field& field = fields_[std::min(smoothing, fields_.size() - 1)];
    const Weighting weighting = weightings_(lead_);
    plan_ = {
        .minutes = minutes,
        .path_steps = path_steps,
        // The velocity is that of the last interval, so it is read half of one further upwind.
        .look_minutes = (minutes / path_steps + static_cast<float>(motion::kChangeMinutes)) / 2,
        .velocity = layer_of(field.velocity, 1 / static_cast<float>(field.spacing)),
        .activity_level = static_cast<float>(0.4 + 0.7 * octaves + finer),
        .unrest_level = static_cast<float>(1.5 + 0.8 * octaves + finer),
        .defaults = weighting.defaults,
        .corrections = weighting.corrections,
        .blend_share = weighting.blend_share,
        .blend_moved = static_cast<float>(weighting.blend.moved),
        .blend_smoothed = static_cast<float>(weighting.blend.smoothed),
        .spread = {.floor = power(0.002, 0.7),
                   .unrest = power(0.85, 0.28),
                   .texture = power(0.04, 0.5),
                   .cloud = power(0.008, 0.45),
                   .contrast = power(0.035, 0.6),
                   .unseen = power(0.055, 0.3)}};
  }

  [[nodiscard]] int term_count() const override { return kTermCount; }

  [[nodiscard]] Outlook at(imagery::Pixel pixel, std::span<float> terms) const override {
    Outlook outlook;
    at_each({&pixel, 1}, {&outlook, 1}, terms);
    return outlook;
  }

  void at_each(std::span<const imagery::Pixel> pixels, std::span<Outlook> outlooks,
               std::span<float> terms) const override {
    if (lead_ == Duration{0}) {
      std::ranges::transform(pixels, outlooks.begin(), [&](imagery::Pixel pixel) {
        return Outlook{.reflectance = present(pixel), .spread = 0};
      });
      return;
    }
    weigh_each(pixels, [&](std::size_t i, const PixelBlock& block, std::size_t lane) {
      const Regime regime = regime_of(block.mean[lane], block.changing[lane], block.unseen[lane]);
      outlooks[i] = {.reflectance = block.mean[lane],
                     .spread = block.spread[lane],
                     .regime = regime,
                     .unseen = regime == kUnseenSky,
                     .base = block.base[lane],
                     .weighed = block.weighed[lane],
                     .blend = block.blend[lane]};
      if (terms.empty()) return;
      for (int term = 0; term < kTermCount; ++term) {
        terms[i * kTermCount + term] = block.terms[term][lane];
      }
    });
  }

  /// All but the kept share is smooth at longer leads, so it is worked out on a lattice.
  [[nodiscard]] cv::Mat image(int least_spacing) const override {
    const cv::Mat& scan = scene_.reflectance();
    if (lead_ == Duration{0}) return scan;
    const double age = in_tens_of_minutes(lead_);
    const int spacing = std::max(least_spacing, age < 2 ? 1 : age < 5 ? 2 : age < 12 ? 4 : 8);
    cv::Mat lattice((scan.rows - 1) / spacing + 2, (scan.cols - 1) / spacing + 2, CV_32FC2);
    parallel_for(lattice.rows, [&](std::size_t row) {
      std::vector<imagery::Pixel> pixels(lattice.cols);
      for (int column = 0; column < lattice.cols; ++column) {
        pixels[column] = {1.0 * column * spacing, static_cast<double>(row * spacing)};
      }
      weigh_each(pixels, [&](std::size_t i, const PixelBlock& block, std::size_t lane) {
        const float kept = 1 - block.changing[lane];
        lattice.at<cv::Vec2f>(row, i) = {block.mean[lane] - kept * present(pixels[i]), kept};
      });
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
  [[nodiscard]] float present(imagery::Pixel pixel) const {
    return motion::sample<float>(scene_.reflectance(), pixel.column, pixel.row);
  }

  /// Calls `take(index, block, lane)` with the forecast of each pixel.
  template <typename Take>
  void weigh_each(std::span<const imagery::Pixel> pixels, const Take& take) const {
    PixelBlock block;
    for (std::size_t first = 0; first < pixels.size(); first += PixelBlock::kSize) {
      const std::size_t count = std::min(PixelBlock::kSize, pixels.size() - first);
      for (std::size_t lane = 0; lane < PixelBlock::kSize; ++lane) {
        const imagery::Pixel pixel = pixels[first + std::min(lane, count - 1)];
        block.column[lane] = static_cast<float>(pixel.column);
        block.row[lane] = static_cast<float>(pixel.row);
      }
      weigh(layers_, plan_, block);
      for (std::size_t lane = 0; lane < count; ++lane) take(first + lane, block, lane);
    }
  }

  const Scene& scene_;
  Scales scales_;
  cv::Mat known_;
  Layers layers_;
  std::vector<motion::Field> fields_;
  Duration step_;
  Weightings weightings_;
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
  in_parallel({[&] { scales.growth = motion::build_pyramid(growth, kGrowthBands + 1); },
               [&] { scales.statistics = motion::build_pyramid(statistics, kGrowthBands + 1); }});
  return scales;
}

std::unique_ptr<Extrapolation> weigh_scales(const Scene& scene, Scales scales,
                                            const motion::Field& field, Duration step,
                                            Weightings weightings) {
  return std::make_unique<ScaleWeigher>(scene, std::move(scales), field, step,
                                        std::move(weightings));
}

}  // namespace pampero::nowcast
