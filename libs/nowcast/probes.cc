#include "nowcast/probes.h"

#include <opencv2/core.hpp>

#include <cmath>

#include "core/parallel.h"
#include "core/random.h"
#include "learn/product.h"
#include "sun/clear_sky.h"

namespace pampero::nowcast {
namespace {

/// The columns of a forecast of the probes. They are stored: a change needs a new format version.
enum ProbeColumn {
  kMean,
  kHeld,
  kLower,
  kUpper,
  kSpread,
  kRegime,
  kBase,
  kWeighed,
  kBlend,
  kFirstTerm
};

/// Under a lower sun, the cloud index says little about the climate and the cloud's sides shine.
constexpr double kHighSun = 0.3;
/// Around each probe, this many pixels a side are searched for bright cloud.
constexpr int kBrightSide = 4;

void fade(std::span<double> sums, double memory_scans) {
  for (double& sum : sums) sum *= 1 - 1 / memory_scans;
}

/// All the pixels of a small region err together, so its scan shows little of the errors' range.
double variety_of(const imagery::Grid& grid) {
  constexpr double kWholeScanKm = 200;
  return std::min(std::sqrt(grid.whole().area()) * grid.nadir_pixel_km() / kWholeScanKm, 1.0);
}

/// Scores the pairs of the pixels, and that of their mean.
class RegionScorer {
 public:
  RegionScorer(scores::Card& pixels, Duration lead) : pixels_(pixels), lead_(lead) {}

  void add(scores::Pair pair) {
    pair.reference_method = "persistence";
    pixels_.add(lead_, pair);
    if (is_missing(pair.reference)) return;
    sums_ += cv::Vec4d(pair.measured, pair.mean, pair.reference, 1);
    scale_ = pair.scale;
  }

  void add_mean_to(scores::Card& card) const {
    if (sums_[3] == 0) return;
    const cv::Vec4d means = sums_ / sums_[3];
    card.add(lead_, {.measured = means[0],
                     .mean = means[1],
                     .reference = means[2],
                     .reference_method = "persistence",
                     .scale = scale_});
  }

 private:
  scores::Card& pixels_;
  Duration lead_;
  cv::Vec4d sums_;
  double scale_ = 1;
};

}  // namespace

std::vector<Viewpoint> place_probes(const imagery::Grid& grid) {
  constexpr double kProbes = 2048;
  const double spacing = std::max(std::sqrt(grid.whole().area() / kProbes), 1.0);
  Random random("probes");
  std::vector<Viewpoint> probes;
  for (int row = 0; row * spacing < grid.rows; ++row) {
    for (int column = 0; column * spacing < grid.columns; ++column) {
      const imagery::Pixel pixel{std::floor((column + random.uniform()) * spacing),
                                 std::floor((row + random.uniform()) * spacing)};
      const auto probe = grid.contains(pixel) ? Viewpoint::of(grid, pixel) : std::nullopt;
      if (probe) probes.push_back(*probe);
    }
  }
  return probes;
}

cv::Mat forecast_probes(const Run& run, std::span<const Viewpoint> probes) {
  const auto steps = static_cast<int>(run.lead() / run.options().step);
  const std::size_t terms = run.has_motion() && is_learned_lead(steps) ? run.term_count() : 0;
  cv::Mat table(probes.size(), kFirstTerm + terms, CV_32F, cv::Scalar(kMissing));
  // A lead that is only scored makes do with every third probe.
  const std::size_t stride = is_learned_lead(steps) ? 1 : 3;
  // Neighbours read the same coarse pixels, so each thread takes a band of them.
  constexpr std::size_t kBand = 128;
  parallel_for((probes.size() + kBand - 1) / kBand, [&](std::size_t band) {
    std::vector<std::size_t> rows;
    std::vector<Viewpoint> places;
    for (std::size_t i = band * kBand; i < std::min((band + 1) * kBand, probes.size()); ++i) {
      if (i % stride != 0 || run.scene().is_blind_at(probes[i].pixel())) continue;
      rows.push_back(i);
      places.push_back(probes[i]);
    }
    std::vector<float> all_terms(places.size() * terms);
    const std::vector<Outlook> outlooks = run.outlooks(places, all_terms);
    for (std::size_t i = 0; i < places.size(); ++i) {
      auto* row = table.ptr<float>(rows[i]);
      const Outlook& outlook = outlooks[i];
      std::copy_n(all_terms.data() + i * terms, terms, row + kFirstTerm);
      row[kMean] = outlook.reflectance;
      row[kHeld] = run.scene().seen(places[i].pixel());
      row[kSpread] = outlook.spread;
      row[kRegime] = outlook.regime;
      row[kBase] = outlook.unseen ? kMissing : outlook.base;
      row[kWeighed] = outlook.weighed;
      row[kBlend] = outlook.blend;
      if (is_missing(outlook.spread)) continue;
      const Belief belief = run.belief(outlook);
      row[kLower] = belief.quantiles[level_index(0.025)];
      row[kUpper] = belief.quantiles[level_index(0.975)];
    }
  });
  return table;
}

cv::Mat from_first_layout(const cv::Mat& forecast) {
  constexpr int kAdded = kFirstTerm - kWeighed;
  if (forecast.cols < kWeighed) return {};
  cv::Mat table(forecast.rows, forecast.cols + kAdded, CV_32F, cv::Scalar(kMissing));
  for (int column = 0; column < forecast.cols; ++column) {
    forecast.col(column).copyTo(table.col(column < kWeighed ? column : column + kAdded));
  }
  return table;
}

void ImageCards::merge(const ImageCards& other) {
  reflectance.merge(other.reflectance);
  ghi.merge(other.ghi);
  mean_reflectance.merge(other.mean_reflectance);
  mean_ghi.merge(other.mean_ghi);
}

Verifier::Verifier(const Run& run, std::span<const Viewpoint> probes)
    : cloud_(run.cloud()),
      model_(run.options().irradiance_model()),
      variety_(variety_of(run.scene().grid())) {
  const double turbidity = sun::Turbidity().at(run.scene().time());
  for (const Viewpoint& probe : probes) {
    const imagery::Pixel pixel = probe.pixel();
    const sun::Position sun = probe.observer().position(run.sun());
    seen_.push_back(
        {run.scene().seen(pixel), run.ground(probe), sun, sun::esra(sun, turbidity).ghi});
    if (sun.cos_zenith < kHighSun) continue;
    for (int row = 0; row < kBrightSide; ++row) {
      for (int column = 0; column < kBrightSide; ++column) {
        const double value = run.scene().seen({pixel.column + 3 * column, pixel.row + 3 * row});
        if (value >= kBrightnessBins.low) bright_samples_.push_back(value);
      }
    }
  }
}

void Verifier::survey(Calibration& calibration) const {
  constexpr double kMemoryScans = 1000;
  const double share = 1 / static_cast<double>(seen_.size());
  fade(calibration.brightness, kMemoryScans);
  fade(calibration.cloud_index, kMemoryScans);
  for (const float value : bright_samples_) {
    kBrightnessBins.add(calibration.brightness, value, share / (kBrightSide * kBrightSide));
  }
  for (const Seen& probe : seen_) {
    if (probe.sun.cos_zenith < kHighSun) continue;
    kCloudIndexBins.add(calibration.cloud_index,
                        cover_of(probe.reflectance, probe.ground, cloud_).cloud_index, share);
  }
}

bool Verifier::fits(const cv::Mat& forecast) const {
  return forecast.rows == std::ssize(seen_) && forecast.cols >= kFirstTerm;
}

bool Verifier::teaches(const cv::Mat& forecast) { return forecast.cols > kFirstTerm; }

double Verifier::ghi(const Seen& probe, double reflectance) const {
  if (is_missing(reflectance)) return kMissing;
  return ghi_under(cover_of(reflectance, probe.ground, cloud_), model_, probe.sun, probe.clear_ghi);
}

ImageCards Verifier::score(const cv::Mat& forecast, Duration lead) const {
  ImageCards cards;
  RegionScorer reflectance(cards.reflectance, lead);
  RegionScorer irradiance(cards.ghi, lead);
  for (int i = 0; i < forecast.rows; ++i) {
    const Seen& probe = seen_[i];
    const auto* row = forecast.ptr<float>(i);
    if (is_missing(probe.reflectance) || is_missing(row[kMean])) continue;
    const double seen_ghi = ghi(probe, probe.reflectance);
    const double clearness = seen_ghi / probe.sun.extraterrestrial();
    reflectance.add({.measured = probe.reflectance,
                     .mean = row[kMean],
                     .lower = row[kLower],
                     .upper = row[kUpper],
                     .reference = row[kHeld],
                     .cos_zenith = probe.sun.cos_zenith,
                     .clearness = clearness});
    irradiance.add({.measured = seen_ghi,
                    .mean = ghi(probe, row[kMean]),
                    .reference = ghi(probe, row[kHeld]),
                    .scale = 1000,
                    .cos_zenith = probe.sun.cos_zenith,
                    .clearness = clearness});
  }
  reflectance.add_mean_to(cards.mean_reflectance);
  irradiance.add_mean_to(cards.mean_ghi);
  return cards;
}

void Verifier::learn(const cv::Mat& forecast, Duration lead, LeadRecord& record) const {
  // Errors at long leads hang together for longer, so more scans are needed to see their range.
  const double patience = std::sqrt(age_of(lead));
  const double share = 1 / static_cast<double>(seen_.size());
  const std::size_t width = forecast.cols - kFirstTerm + 1;
  constexpr double kRecentScans = 5;
  fade(record.errors, 40 * patience);
  fade(record.recent_errors, kRecentScans);
  for (double* sum : {&record.recent_scans, &record.blend_squares, &record.blend_products}) {
    fade({sum, 1}, kRecentScans);
  }
  std::vector<float> examples;
  examples.reserve(width * seen_.size());
  for (int i = 0; i < forecast.rows; ++i) {
    const auto* row = forecast.ptr<float>(i);
    const double truth = seen_[i].reflectance;
    if (is_missing(truth) || is_missing(row[kMean])) continue;
    const int regime = std::clamp(static_cast<int>(row[kRegime]), 0, kRegimes - 1);
    for (const std::span errors : {std::span(record.errors), std::span(record.recent_errors)}) {
      kErrorBins.add(errors.subspan(regime * kErrorBins.count, kErrorBins.count),
                     (truth - row[kMean]) / row[kSpread], share * variety_);
    }
    if (is_missing(row[kBase])) continue;
    record.recent_scans += share;
    if (const double towards_blend = row[kBlend] - row[kWeighed]; !is_missing(towards_blend)) {
      record.blend_squares += share * towards_blend * towards_blend;
      record.blend_products += share * towards_blend * (truth - row[kWeighed]);
    }
    examples.insert(examples.end(), row + kFirstTerm, row + forecast.cols);
    examples.push_back(static_cast<float>(truth - row[kBase]));
  }
  if (examples.empty()) return;

  const std::size_t count = examples.size() / width;
  std::vector<float> products(width * width);
  learn::add_product({examples.data(), 1, width}, examples.data(), products.data(), width, count,
                     width);
  record.products.resize(products.size());
  fade(record.products, 100 * patience);
  fade({&record.scans, 1}, 100 * patience);
  for (std::size_t i = 0; i < products.size(); ++i) record.products[i] += share * products[i];
  record.scans += share * static_cast<double>(count);
}

}  // namespace pampero::nowcast
