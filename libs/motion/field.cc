#include "motion/field.h"

#include <opencv2/core.hpp>

#include "core/error.h"
#include "core/parallel.h"

namespace pampero::motion {
namespace {

/// Less moving texture than this, in reflectance, is noise.
constexpr float kLeastWeight = 3e-4F;

}  // namespace

Field still_field() { return {.velocity = cv::Mat::zeros(1, 1, CV_32FC2)}; }

Field average(std::span<const Field> fields) {
  constexpr float kAgeing = 0.7F;
  require(!fields.empty(), "an average needs a field");
  const cv::Size size = fields.front().velocity.size();
  Field mean{cv::Mat::zeros(size, CV_32FC2), cv::Mat::zeros(size, CV_32F), fields.front().spacing};
  auto* velocity = mean.velocity.ptr<cv::Vec2f>();
  auto* weight = mean.weight.ptr<float>();
  float share = 1;
  float shares = 0;
  for (const Field& field : fields) {
    require(field.velocity.size() == size && field.weight.size() == size,
            "fields to average have one shape, and weights");
    const auto* its_velocity = field.velocity.ptr<cv::Vec2f>();
    const auto* its_weight = field.weight.ptr<float>();
    for (int i = 0; i < size.area(); ++i) {
      velocity[i] += its_velocity[i] * (share * its_weight[i]);
      weight[i] += share * its_weight[i];
    }
    shares += share;
    share *= kAgeing;
  }
  for (int i = 0; i < size.area(); ++i) {
    if (weight[i] > 0) velocity[i] /= weight[i];
    weight[i] /= shares;
  }
  return mean;
}

std::vector<Field> smoothings(const Field& field) {
  if (field.weight.empty()) return {field};
  std::array<cv::Mat, 2> parts;
  cv::split(field.velocity, parts.data());
  Pyramid across;
  Pyramid down;
  in_parallel({[&] { across = weighted_pyramid(parts[0], field.weight, kLeastWeight); },
               [&] { down = weighted_pyramid(parts[1], field.weight, kLeastWeight); }});
  std::vector<Field> levels(across.size());
  for (std::size_t level = 0; level < levels.size(); ++level) {
    cv::merge(std::vector{across[level], down[level]}, levels[level].velocity);
    levels[level].spacing = field.spacing << level;
  }
  return levels;
}

cv::Mat source_map(const Field& field, cv::Size size, double minutes) {
  cv::Mat map(size, CV_32FC2);
  parallel_for(size.height, [&](std::size_t row) {
    auto* out = map.ptr<cv::Vec2f>(static_cast<int>(row));
    for (int column = 0; column < size.width; ++column) {
      const cv::Vec2f here(static_cast<float>(column), static_cast<float>(row));
      out[column] = here - field.at(here[0], here[1]) * static_cast<float>(minutes);
    }
  });
  return map;
}

}  // namespace pampero::motion
