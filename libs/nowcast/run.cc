#include "nowcast/run.h"

#include <opencv2/core.hpp>

#include <cmath>

#include "core/parallel.h"
#include "imagery/sunlight.h"
#include "nowcast/lattice.h"
#include "nowcast/scales.h"
#include "nowcast/weigh.h"

namespace pampero::nowcast {
namespace {

double cloud_for(const Calibration& calibration, Method method) {
  return method == Method::kAuto ? cloud_reflectance(calibration) : kPublishedCloudReflectance;
}

Belief rescaled(Belief belief, double offset, double scale) {
  belief.mean = static_cast<float>(offset + scale * belief.mean);
  for (float& value : belief.quantiles) value = static_cast<float>(offset + scale * value);
  return belief;
}

template <typename Value>
double mean_around(imagery::Pixel centre, int side, const Value& value) {
  double sum = 0;
  for (int row = -side / 2; row <= side / 2; ++row) {
    for (int column = -side / 2; column <= side / 2; ++column) {
      sum += value(imagery::Pixel{centre.column + column, centre.row + row});
    }
  }
  return sum / (side * side);
}

}  // namespace

Sky climate_sky(const Calibration& calibration, Method method) {
  constexpr double kUsualGround = 0.15;
  const double contrast = cloud_for(calibration, method) - kUsualGround;
  const Belief cloud_index = climatology(calibration);
  return {.reflectance = rescaled(cloud_index, kUsualGround, contrast),
          .cloud_index = cloud_index,
          .contrast = static_cast<float>(contrast)};
}

double twilight_share(double cos_zenith) {
  return std::clamp(cos_zenith / imagery::kLowestCosZenith, 0.0, 1.0);
}

Run::Run(Scene scene, const RunInputs& inputs, const Calibration& calibration, RunOptions options)
    : scene_(std::move(scene)),
      options_(options),
      ground_(inputs.ground, scene_.grid()),
      has_motion_(inputs.field.has_value()),
      sun_(sun::ephemeris(scene_.time())),
      sun_on_ground_(sun_) {
  recalibrate(calibration);
  extrapolation_ = extrapolate(inputs);
}

void Run::recalibrate(const Calibration& calibration) {
  climate_ = climate_sky(calibration, options_.method);
  cloud_ = cloud_for(calibration, options_.method);
  if (options_.method == Method::kAuto) {
    lessons_.emplace(calibration, options_, scene_.grid().nadir_pixel_km());
  }
}

std::unique_ptr<Extrapolation> Run::extrapolate(const RunInputs& inputs) {
  const motion::Field field = inputs.field.value_or(motion::still_field());
  if (options_.method == Method::kPersistence) return persist(scene_);
  if (options_.method == Method::kFarnebackBlend) {
    return blend(scene_, field, options_.step, inputs.blend);
  }
  if (options_.method == Method::kBlockMatching) {
    // Clear pixels travel as black, so that bright land cannot pass for cloud over a dark sea.
    cv::Mat marked = scene_.reflectance().clone();
    if (ground_.is_fitted()) marked.setTo(0, marked < kClearRatio * ground_image());
    return advect(scene_, marked, field, options_.step, options_.direction);
  }

  Scales scales = decompose(scene_, inputs.change);
  ground_.add_steady_parts(scales.reflectance, scales.statistics);
  return weigh_scales(scene_, std::move(scales), field, options_.step, [this](Duration lead) {
    return has_motion_ ? lessons_->weighting(lead) : lessons_->weighting_without_motion(lead);
  });
}

void Run::advance() {
  lead_ += options_.step;
  sun_ = sun::ephemeris(scene_.time() + lead_);
  // `auto` carries the ground along as it was seen, so its dark end must not follow the sun.
  if (!lessons_) sun_on_ground_ = sun_;
  if (lead_ > options_.reach) return;
  extrapolation_->advance();
  if (lessons_) shapes_ = lessons_->shapes(lead_);
}

GroundTerms Run::ground_terms(const Viewpoint& place) const {
  return place.ground_terms(place.observer().position(sun_on_ground_));
}

std::vector<Outlook> Run::restored(std::span<const imagery::Pixel> pixels,
                                   std::span<const Viewpoint> places,
                                   std::span<float> terms) const {
  std::vector<Outlook> outlooks(pixels.size());
  extrapolation_->at_each(pixels, outlooks, terms);
  if (options_.method != Method::kBlockMatching) return outlooks;
  for (std::size_t i = 0; i < pixels.size(); ++i) {
    const double ground = ground_.at(pixels[i], ground_terms(places[i]));
    if (outlooks[i].reflectance < kClearRatio * ground) outlooks[i].reflectance = ground;
  }
  return outlooks;
}

std::vector<Outlook> Run::outlooks(std::span<const Viewpoint> places,
                                   std::span<float> terms) const {
  std::vector<imagery::Pixel> pixels(places.size());
  std::ranges::transform(places, pixels.begin(), [&](const Viewpoint& place) {
    const cv::Point own = nearest_pixel(place.pixel(), scene_.reflectance().size());
    return imagery::Pixel{1.0 * own.x, 1.0 * own.y};
  });
  return restored(pixels, places, terms);
}

std::vector<Outlook> Run::shading(std::span<const imagery::Pixel> pixels,
                                  std::span<const Viewpoint> places) const {
  std::vector<Outlook> outlooks = restored(pixels, places);
  const int side = cloud_side();
  if (side == 1) return outlooks;
  std::vector<double> sums(pixels.size());
  std::vector<imagery::Pixel> near(pixels.size());
  for (int row = -side / 2; row <= side / 2; ++row) {
    for (int column = -side / 2; column <= side / 2; ++column) {
      std::ranges::transform(pixels, near.begin(), [&](imagery::Pixel centre) {
        return imagery::Pixel{centre.column + column, centre.row + row};
      });
      const std::vector<Outlook> there = restored(near, places);
      for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += there[i].reflectance;
    }
  }
  for (std::size_t i = 0; i < sums.size(); ++i) outlooks[i].reflectance = sums[i] / (side * side);
  return outlooks;
}

Belief Run::belief(const Outlook& outlook) const {
  Belief belief{.mean = outlook.reflectance};
  if (!lessons_) return belief;
  // Under a low sun, somewhat more than is expected.
  const float brightest = std::max(kThickestCloud, outlook.reflectance + 0.3F);
  // Knowing nothing is an 80% interval from the ground to thick cloud, and no wider.
  constexpr std::size_t kLow = level_index(0.1);
  constexpr std::size_t kHigh = level_index(0.9);
  const Quantiles& shape = shapes_[outlook.regime];
  const float spread = std::min(outlook.spread, 0.65F * brightest / (shape[kHigh] - shape[kLow]));
  std::ranges::transform(shape, belief.quantiles.begin(), [&](float error) {
    return std::min(std::max(outlook.reflectance + spread * error, 0.0F), brightest);
  });
  return belief;
}

double Run::ground(const Viewpoint& place) const {
  return ground_.at(place.pixel(), ground_terms(place));
}

imagery::Pixel Run::cloud_pixel(const Viewpoint& place) const {
  if (!lessons_) return place.pixel();
  return place.shading_pixel(place.observer().position(sun_), options_.cloud_height_km);
}

int Run::cloud_side() const {
  if (options_.irradiance_model() == IrradianceModel::kJptV2) return 11;
  // The height is a guess, and so is the pixel. Forecasts are smooth enough already.
  return lessons_ && lead_ == Duration{0} ? 3 : 1;
}

void Run::skies(std::span<const Viewpoint> places, std::span<Sky> skies) const {
  constexpr double kFadingHours = 3;
  std::vector<imagery::Pixel> pixels(places.size());
  std::ranges::transform(places, pixels.begin(),
                         [&](const Viewpoint& place) { return cloud_pixel(place); });
  const std::vector<Outlook> own = outlooks(places);
  const std::vector<Outlook> shade = shading(pixels, places);
  const int side = cloud_side();
  for (std::size_t i = 0; i < places.size(); ++i) {
    const imagery::Pixel here = places[i].pixel();
    const GroundTerms terms = ground_terms(places[i]);
    const double dark =
        mean_around(pixels[i], side, [&](imagery::Pixel near) { return ground_.at(near, terms); });
    const double contrast = cover_of(shade[i].reflectance, dark, cloud_).contrast;
    const double held = scene_.seen(here) - ground_.at(here, terms);
    Sky& sky = skies[i];
    sky = {.reflectance = belief(own[i]),
           .cloud_index = rescaled(belief(shade[i]), -dark / contrast, 1 / contrast),
           .contrast = static_cast<float>(contrast),
           .persistence_index = static_cast<float>(held / contrast),
           .unseen = own[i].unseen};
    if (lead_ <= options_.reach) continue;
    const double faded = -std::expm1(-to_hours(lead_ - options_.reach) / kFadingHours);
    sky.reflectance = mix(sky.reflectance, climate_.reflectance, faded);
    sky.cloud_index = mix(sky.cloud_index, climate_.cloud_index, faded);
  }
}

Sky Run::sky(const Viewpoint& place) const {
  Sky sky;
  skies({&place, 1}, {&sky, 1});
  return sky;
}

double Run::cloud_index_in(const cv::Mat& scan, Time time, const Viewpoint& place) const {
  const sun::Position sun = place.observer().position(sun::ephemeris(time));
  if (sun.cos_zenith < imagery::kLowestCosZenith) return kMissing;
  const imagery::Pixel pixel = cloud_pixel(place);
  const GroundTerms terms = place.ground_terms(sun);
  const double seen = mean_around(pixel, cloud_side(), [&](imagery::Pixel near) {
    return scan.at<float>(nearest_pixel(near, scan.size()));
  });
  const double dark = mean_around(pixel, cloud_side(),
                                  [&](imagery::Pixel near) { return ground_.at(near, terms); });
  return cover_of(seen, dark, cloud_).cloud_index;
}

cv::Mat Run::image(int least_spacing) const {
  cv::Mat forecast = extrapolation_->image(least_spacing);
  if (options_.method == Method::kBlockMatching) {
    const cv::Mat dark = ground_image();
    dark.copyTo(forecast, forecast < kClearRatio * dark);
  }
  return forecast;
}

cv::Mat Run::ground_image() const {
  const cv::Mat table = Lattice(scene_.grid()).tabulate([&](const Viewpoint& place) {
    return cv::Vec4f(ground_terms(place).data());
  });
  cv::Mat dark(scene_.reflectance().size(), CV_32F);
  parallel_for(dark.rows, [&](std::size_t row) {
    for (int column = 0; column < dark.cols; ++column) {
      const imagery::Pixel pixel{1.0 * column, static_cast<double>(row)};
      dark.at<float>(row, column) =
          ground_.at(pixel, std::to_array(Lattice::look_up(table, pixel).val));
    }
  });
  return dark;
}

}  // namespace pampero::nowcast
