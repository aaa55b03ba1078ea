#include "tools/simulation/render.h"

#include "core/random.h"
#include "imagery/sunlight.h"

namespace pampero::simulation {
namespace {

/// Navigation is exact at every so many pixels, and linear between.
constexpr int kNodeSpacing = 16;
constexpr float kThickestCloudReflectance = 0.85F;
/// From peak to peak, in reflectance factor. It also makes files compress as poorly as real ones.
constexpr float kSensorNoise = 0.003F;

/// What varies slowly across an image: the cloud's spot (east, north), the broad cloud, and the
/// ground's reflectance.
using Node = cv::Vec4f;

/// Over grassland (Giacosa 2020): brightest with the sun behind the satellite.
double ground_reflectance(const sun::Position& sun, double cos_phase) {
  const double cosine = std::max<double>(sun.cos_zenith, imagery::kLowestCosZenith);
  const double sine = std::sqrt(1 - cosine * cosine);
  return 0.1 + (0.0068 + sine * cos_phase * (0.0077 + 0.02 * cos_phase)) / cosine;
}

Node node_at(const Scene& scene, const Scene::Sky& sky, const sun::Ephemeris& ephemeris,
             const imagery::Grid& grid, imagery::Pixel pixel) {
  // A node in space stands in for the limb, which the pixels beside it need.
  constexpr double kInsideLimb = 0.1511;
  imagery::ScanAngles angles = grid.angles(pixel);
  const double shrink = std::min(1.0, kInsideLimb / std::hypot(angles.x, angles.y));
  const Location place = grid.projection.location({angles.x * shrink, angles.y * shrink}).value();

  const imagery::ViewAngles view = grid.projection.view(place);
  const double up = std::cos(radians(view.zenith_deg));
  const double east = std::sin(radians(view.zenith_deg)) * std::sin(radians(view.azimuth_deg));
  const double north = std::sin(radians(view.zenith_deg)) * std::cos(radians(view.azimuth_deg));
  const sun::Position sun = sun::Observer(place).position(ephemeris);
  const double cos_phase = sun.east * east + sun.north * north + sun.cos_zenith * up;

  const Spot spot = scene.cloud_spot(place, east, north, up);
  return cv::Vec4d(spot.east, spot.north, sky.broad(spot),
                   scene.ground_tone(place) * ground_reflectance(sun, cos_phase));
}

}  // namespace

cv::Mat render(const Scene& scene, const AbiScan& scan, int first_row, int rows) {
  const imagery::Grid& grid = scan.grid;
  const Time time = scan.start + (scan.end - scan.start) * (first_row + rows / 2) / grid.rows;
  const Scene::Sky sky(scene, time);
  const sun::Ephemeris ephemeris = sun::ephemeris(time);
  const int top = first_row - first_row % kNodeSpacing;
  cv::Mat_<Node> nodes((first_row + rows - 1 - top) / kNodeSpacing + 2,
                       (grid.columns - 1) / kNodeSpacing + 2);
  for (int i = 0; i < nodes.rows; ++i) {
    for (int j = 0; j < nodes.cols; ++j) {
      nodes(i, j) = node_at(scene, sky, ephemeris, grid,
                            {1.0 * j * kNodeSpacing, top + 1.0 * i * kNodeSpacing});
    }
  }

  const AbiScan::Packing& packing = scan.packing;
  const float counts_per_factor =
      1 / (packing.scale_factor * (scan.options.level2 ? 1 : packing.kappa0));
  const float zero = 0.5F - packing.add_offset / packing.scale_factor;
  const imagery::Sunlight sunlight(grid, time);
  std::vector<float> cos_zenith(grid.columns);
  Random random(scene.options().seed + to_seconds(scan.start) * 65'536 + first_row);
  const auto count_at = [&](const Node& node, float sun) {
    if (std::isnan(sun)) return packing.fill;
    float factor = kSensorNoise * static_cast<float>(random.uniform() - 0.5);
    if (sun > 0) {
      const float cloud = sky.cloud({node[0], node[1]}, node[2]);
      factor += sun * (node[3] + cloud * (kThickestCloudReflectance - node[3]));
    }
    return static_cast<std::int16_t>(
        std::clamp<float>(factor * counts_per_factor + zero, 0, packing.largest_count));
  };

  cv::Mat_<std::int16_t> counts(rows, grid.columns);
  for (int row = first_row; row < first_row + rows; ++row) {
    sunlight.cos_zenith(row, cos_zenith);
    const int i = (row - top) / kNodeSpacing;
    const float down = static_cast<float>(row % kNodeSpacing) / kNodeSpacing;
    const auto between = [&](int j) { return nodes(i, j) * (1 - down) + nodes(i + 1, j) * down; };
    std::int16_t* out = counts[row - first_row];
    for (int j = 0, column = 0; column < grid.columns; ++j) {
      Node node = between(j);
      const Node step = (between(j + 1) - node) / kNodeSpacing;
      for (const int end = std::min(column + kNodeSpacing, grid.columns); column < end; ++column) {
        out[column] = count_at(node, cos_zenith[column]);
        node += step;
      }
    }
  }
  return counts;
}

}  // namespace pampero::simulation
