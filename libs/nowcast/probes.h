#pragma once

#include <vector>

#include "nowcast/run.h"
#include "scores/card.h"

/// Every scan shows the truth at every pixel. A fixed sample of the pixels, the probes, is forecast
/// with each run, and the later scans then score those forecasts and learn from them.
namespace pampero::nowcast {

/// About two thousand pixels, spread evenly over the part of a grid that is on the Earth.
[[nodiscard]] std::vector<Viewpoint> place_probes(const imagery::Grid& grid);

/// The forecast of the probes at the run's present lead: CV_32F, with one row for each.
[[nodiscard]] cv::Mat forecast_probes(const Run& run, std::span<const Viewpoint> probes);

/// Such a table from one in the first layout, which has no columns for the published blend.
[[nodiscard]] cv::Mat from_first_layout(const cv::Mat& forecast);

/// Of reflectance and of GHI at the instant, each pixel by pixel and as the mean of the region.
struct ImageCards {
  scores::Card reflectance;
  scores::Card ghi;
  scores::Card mean_reflectance;
  scores::Card mean_ghi;

  void merge(const ImageCards& other);
};

/// What a new scan shows at the probes.
class Verifier {
 public:
  /// `run` has not advanced.
  Verifier(const Run& run, std::span<const Viewpoint> probes);

  /// Adds the scan to what is known of the region's clouds.
  void survey(Calibration& calibration) const;

  /// Whether a table has the shape of a forecast of these probes.
  [[nodiscard]] bool fits(const cv::Mat& forecast) const;

  /// Each takes what `forecast_probes` gave for this scan, `lead` earlier.
  [[nodiscard]] ImageCards score(const cv::Mat& forecast, Duration lead) const;
  void learn(const cv::Mat& forecast, Duration lead, LeadRecord& record) const;

  /// Whether `learn` has a use for the forecast.
  [[nodiscard]] static bool teaches(const cv::Mat& forecast);

 private:
  struct Seen {
    double reflectance = kMissing;
    double ground = 0;
    sun::Position sun;
    double clear_ghi = 0;
  };
  [[nodiscard]] double ghi(const Seen& probe, double reflectance) const;

  std::vector<Seen> seen_;
  std::vector<float> bright_samples_;
  double cloud_;
  IrradianceModel model_;
  double variety_;  ///< What this scan's errors count for, of a whole one's.
};

}  // namespace pampero::nowcast
