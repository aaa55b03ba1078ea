#include "nowcast/published.h"

#include <opencv2/imgproc.hpp>

namespace pampero::nowcast {
namespace {

cv::Mat box_mean(const cv::Mat& image) {
  cv::Mat mean;
  cv::blur(image, mean, {10, 10});
  return mean;
}

/// An image, with the mask of its pixels that come from known ones.
struct MovedImage {
  cv::Mat values;
  cv::Mat seen;

  MovedImage(const Scene& scene, cv::Mat image)
      : values(std::move(image)),
        seen(scene.known().empty() ? cv::Mat(values.size(), CV_8U, cv::Scalar(255))
                                   : scene.known()) {}

  [[nodiscard]] bool is_seen(cv::Point point) const { return seen.at<std::uint8_t>(point) >= 128; }
};

class BackwardMover {
 public:
  BackwardMover(const motion::Field& field, cv::Size size, Duration step) {
    cv::convertMaps(motion::source_map(field, size, to_minutes(step)), cv::noArray(), whole_,
                    fraction_, CV_16SC2);
  }

  void move(MovedImage& image) const {
    cv::Mat values;
    cv::Mat seen;
    cv::remap(image.values, values, whole_, fraction_, cv::INTER_LINEAR, cv::BORDER_REPLICATE);
    cv::remap(image.seen, seen, whole_, fraction_, cv::INTER_LINEAR, cv::BORDER_CONSTANT);
    image.values = std::move(values);
    image.seen = std::move(seen);
  }

 private:
  cv::Mat whole_;
  cv::Mat fraction_;
};

/// Gives each pixel of the mask `holes` the value of the nearest one outside it.
void fill_from_nearest(cv::Mat& image, const cv::Mat& holes) {
  std::vector<float> by_label{0};  // OpenCV numbers the other pixels from 1, row by row.
  for (std::size_t i = 0; i < image.total(); ++i) {
    if (holes.data[i] == 0) by_label.push_back(image.ptr<float>()[i]);
  }
  if (by_label.size() == 1) return;
  cv::Mat distances;
  cv::Mat labels;
  cv::distanceTransform(holes, distances, labels, cv::DIST_L2, cv::DIST_MASK_5,
                        cv::DIST_LABEL_PIXEL);
  for (std::size_t i = 0; i < image.total(); ++i) {
    if (holes.data[i] != 0) image.ptr<float>()[i] = by_label[labels.ptr<int>()[i]];
  }
}

/// Keeps each pixel's exact position, since rounding at every step would stop slow cloud.
class ForwardMover {
 public:
  ForwardMover(motion::Field field, const cv::Mat& image, Duration step)
      : field_(std::move(field)),
        image_(image),
        positions_(motion::source_map(field_, image.size(), 0)),
        minutes_(static_cast<float>(to_minutes(step))) {}

  [[nodiscard]] cv::Mat move() {
    cv::Mat sums = cv::Mat::zeros(image_.size(), CV_32F);
    cv::Mat counts = cv::Mat::zeros(image_.size(), CV_32F);
    const cv::Rect whole({}, image_.size());
    for (int i = 0; i < whole.area(); ++i) {
      cv::Vec2f& position = positions_.ptr<cv::Vec2f>()[i];
      position += field_.at(position[0], position[1]) * minutes_;
      const cv::Point target(cvRound(position[0]), cvRound(position[1]));
      if (!whole.contains(target)) continue;
      sums.at<float>(target) += image_.at<float>(i / whole.width, i % whole.width);
      counts.at<float>(target) += 1;
    }
    cv::Mat moved = sums / cv::max(counts, 1);
    fill_from_nearest(moved, counts == 0);
    return moved;
  }

 private:
  motion::Field field_;
  cv::Mat image_;
  cv::Mat positions_;
  float minutes_;
};

class Persistence final : public Extrapolation {
 public:
  explicit Persistence(const Scene& scene) : image_(scene.reflectance()) {}

  void advance() override {}

  [[nodiscard]] Outlook at(imagery::Pixel pixel, std::span<float> /*terms*/) const override {
    return {.reflectance = image_.at<float>(nearest_pixel(pixel, image_.size()))};
  }

  [[nodiscard]] cv::Mat image(int /*least_spacing*/) const override { return image_; }

 private:
  cv::Mat image_;
};

class Blend final : public Extrapolation {
 public:
  Blend(const Scene& scene, const motion::Field& field, Duration step, BlendTable table)
      : mover_(field, scene.reflectance().size(), step),
        moved_(scene, scene.reflectance()),
        still_(box_mean(scene.reflectance())),
        smoothed_(still_),
        table_(std::move(table)),
        step_(step) {}

  void advance() override {
    mover_.move(moved_);
    smoothed_ = box_mean(moved_.values);
    lead_ += step_;
    weights_ = blend_weights(table_, lead_);
  }

  [[nodiscard]] int term_count() const override { return 2; }

  [[nodiscard]] Outlook at(imagery::Pixel pixel, std::span<float> terms) const override {
    const cv::Point point = nearest_pixel(pixel, still_.size());
    const float still = still_.at<float>(point);
    const std::array own{moved_.values.at<float>(point) - still,
                         smoothed_.at<float>(point) - still};
    if (!terms.empty()) std::ranges::copy(own, terms.begin());
    return {.reflectance =
                static_cast<float>(still + weights_.moved * own[0] + weights_.smoothed * own[1]),
            .unseen = !moved_.is_seen(point),
            .base = still};
  }

  [[nodiscard]] cv::Mat image(int /*least_spacing*/) const override {
    return weights_.moved * moved_.values + weights_.smoothed * smoothed_ +
           (1 - weights_.moved - weights_.smoothed) * still_;
  }

 private:
  BackwardMover mover_;
  MovedImage moved_;
  cv::Mat still_;
  cv::Mat smoothed_;
  BlendTable table_;
  BlendWeights weights_;
  Duration step_;
  Duration lead_{0};
};

class Advection final : public Extrapolation {
 public:
  Advection(const Scene& scene, const cv::Mat& image, const motion::Field& field, Duration step,
            Direction direction)
      : backward_(field, image.size(), step),
        moved_(scene, image),
        still_(box_mean(scene.reflectance())) {
    if (direction == Direction::kForward) forward_.emplace(field, image, step);
  }

  void advance() override {
    // Going backwards tells an inflow from a hole, whichever way the values go.
    backward_.move(moved_);
    if (forward_) moved_.values = forward_->move();
  }

  [[nodiscard]] Outlook at(imagery::Pixel pixel, std::span<float> /*terms*/) const override {
    const cv::Point point = nearest_pixel(pixel, still_.size());
    const bool seen = moved_.is_seen(point);
    return {.reflectance = (seen ? moved_.values : still_).at<float>(point), .unseen = !seen};
  }

  [[nodiscard]] cv::Mat image(int /*least_spacing*/) const override {
    cv::Mat result = still_.clone();
    moved_.values.copyTo(result, moved_.seen >= 128);
    return result;
  }

 private:
  BackwardMover backward_;
  std::optional<ForwardMover> forward_;
  MovedImage moved_;
  cv::Mat still_;
};

}  // namespace

std::unique_ptr<Extrapolation> persist(const Scene& scene) {
  return std::make_unique<Persistence>(scene);
}

const BlendTable& published_blend() {
  using std::chrono::minutes;
  static const BlendTable table{
      {minutes{10}, {0.713, 0.252}}, {minutes{20}, {0.508, 0.377}}, {minutes{30}, {0.324, 0.482}},
      {minutes{40}, {0.209, 0.542}}, {minutes{50}, {0.100, 0.608}}, {minutes{60}, {0.037, 0.647}},
      {minutes{90}, {0.002, 0.641}}, {minutes{120}, {0, 0.609}},    {minutes{150}, {0, 0.555}},
      {minutes{180}, {0, 0.509}},    {minutes{210}, {0, 0.499}},    {minutes{240}, {0.005, 0.476}}};
  return table;
}

BlendWeights blend_weights(const BlendTable& table, Duration lead) {
  const auto after = table.lower_bound(lead);
  if (after == table.end()) return table.rbegin()->second;
  // Before the first lead, the weights tend to those of the scan itself.
  const auto [start, from] =
      after == table.begin() ? BlendTable::value_type{Duration{0}, {}} : *std::prev(after);
  const double share = to_minutes(lead - start) / to_minutes(after->first - start);
  return {std::lerp(from.moved, after->second.moved, share),
          std::lerp(from.smoothed, after->second.smoothed, share)};
}

std::unique_ptr<Extrapolation> blend(const Scene& scene, const motion::Field& field, Duration step,
                                     BlendTable weights) {
  return std::make_unique<Blend>(scene, field, step, std::move(weights));
}

std::unique_ptr<Extrapolation> advect(const Scene& scene, const cv::Mat& image,
                                      const motion::Field& field, Duration step,
                                      Direction direction) {
  return std::make_unique<Advection>(scene, image, field, step, direction);
}

}  // namespace pampero::nowcast
