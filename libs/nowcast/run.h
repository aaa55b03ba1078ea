#pragma once

#include <memory>
#include <optional>

#include "motion/field.h"
#include "nowcast/ground.h"
#include "nowcast/lessons.h"
#include "nowcast/options.h"
#include "nowcast/scene.h"

namespace pampero::nowcast {

/// One place at one lead.
struct Sky {
  Belief reflectance;  ///< In the place's own pixel.
  Belief cloud_index;  ///< Of the cloud between the place and the sun.
  float contrast = 0;
  float persistence_index = kMissing;  ///< The cloud index if the place's pixel stayed as it is.
  bool unseen = false;                 ///< As in Outlook.
};

/// The sky to expect of a place that cannot be seen.
[[nodiscard]] Sky climate_sky(const Calibration& calibration, Method method);

/// The share of a daylit reflectance that the satellite reports: as the sun sets, the floor under
/// the cosine of its zenith angle makes every pixel fade.
[[nodiscard]] double twilight_share(double cos_zenith);

/// What a run starts from, beside its scan. Any of it may be absent.
struct RunInputs {
  std::optional<motion::Field> field;
  cv::Mat change;  ///< From motion::track.
  cv::Mat ground;  ///< From fit_ground.
  BlendTable blend = published_blend();
};

/// The forecast from one scan by one method, a step at a time. Its const members may be called
/// from many threads.
class Run {
 public:
  Run(Scene scene, const RunInputs& inputs, const Calibration& calibration, RunOptions options);
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;

  /// Takes up what the scan itself has taught, before the first step.
  void recalibrate(const Calibration& calibration);

  void advance();

  [[nodiscard]] const Scene& scene() const { return scene_; }
  [[nodiscard]] const RunOptions& options() const { return options_; }
  [[nodiscard]] Duration lead() const { return lead_; }
  /// The sun at the scan's time plus the lead.
  [[nodiscard]] const sun::Ephemeris& sun() const { return sun_; }
  [[nodiscard]] bool has_motion() const { return has_motion_; }
  [[nodiscard]] int term_count() const { return extrapolation_->term_count(); }
  /// The bright end of the cloud index.
  [[nodiscard]] double cloud() const { return cloud_; }

  /// The places' own pixels. `terms` are as in Extrapolation.
  [[nodiscard]] std::vector<Outlook> outlooks(std::span<const Viewpoint> places,
                                              std::span<float> terms = {}) const;
  [[nodiscard]] Belief belief(const Outlook& outlook) const;
  /// The dark end of the cloud index, in a place's own pixel.
  [[nodiscard]] double ground(const Viewpoint& place) const;

  /// It is fastest for some hundreds of places that lie near each other.
  void skies(std::span<const Viewpoint> places, std::span<Sky> skies) const;
  [[nodiscard]] Sky sky(const Viewpoint& place) const;

  /// The cloud index in another scan of the same grid, taken at `time`; missing if it does not
  /// show.
  [[nodiscard]] double cloud_index_in(const cv::Mat& scan, Time time, const Viewpoint& place) const;

  /// The pixel in which a place's cloud is sought, and the side of the square averaged around it.
  [[nodiscard]] imagery::Pixel cloud_pixel(const Viewpoint& place) const;
  [[nodiscard]] int cloud_side() const;

  /// Whole images of the forecast and of the ground, as CV_32F.
  [[nodiscard]] cv::Mat image(int least_spacing) const;
  [[nodiscard]] cv::Mat ground_image() const;

 private:
  [[nodiscard]] std::unique_ptr<Extrapolation> extrapolate(const RunInputs& inputs);
  [[nodiscard]] GroundTerms ground_terms(const Viewpoint& place) const;
  /// One pixel for each place.
  [[nodiscard]] std::vector<Outlook> restored(std::span<const imagery::Pixel> pixels,
                                              std::span<const Viewpoint> places,
                                              std::span<float> terms = {}) const;
  /// Around each of the places' cloud pixels.
  [[nodiscard]] std::vector<Outlook> shading(std::span<const imagery::Pixel> pixels,
                                             std::span<const Viewpoint> places) const;

  Scene scene_;
  RunOptions options_;
  Ground ground_;
  Sky climate_;
  double cloud_ = 0;
  bool has_motion_;
  std::optional<Lessons> lessons_;
  Duration lead_{0};
  sun::Ephemeris sun_;
  sun::Ephemeris sun_on_ground_;
  Shapes shapes_{};
  std::unique_ptr<Extrapolation> extrapolation_;
};

}  // namespace pampero::nowcast
