#include "nowcast/maps.h"

#include <opencv2/imgproc.hpp>

#include "core/parallel.h"

namespace pampero::nowcast {
namespace {

cv::Mat square_mean(const cv::Mat& image, int side) {
  if (side == 1) return image;
  cv::Mat mean;
  cv::blur(image, mean, {side, side});
  return mean;
}

}  // namespace

MapMaker::MapMaker(const Run& run, int factor, const sun::Turbidity& turbidity)
    : run_(run), factor_(factor), turbidity_(turbidity), lattice_(run.scene().grid()) {}

Maps MapMaker::draw(Time time) {
  const bool is_auto = run_.options().method == Method::kAuto;
  if (ground_.empty() || !is_auto) ground_ = run_.ground_image();
  const cv::Mat forecast = run_.image(factor_);
  const cv::Mat cloud = square_mean(forecast, run_.cloud_side());
  const sun::Ephemeris ephemeris = sun::ephemeris(time);
  const double turbidity = turbidity_.at(time);
  const cv::Mat light = lattice_.tabulate([&](const Viewpoint& place) {
    const sun::Position sun = place.observer().position(ephemeris);
    const imagery::Pixel shading = run_.cloud_pixel(place);
    return cv::Vec4f(sun.cos_zenith, sun::esra(sun, turbidity).ghi, shading.column, shading.row);
  });

  const cv::Size size(forecast.cols / factor_, forecast.rows / factor_);
  Maps maps{cv::Mat(size, CV_32F), cv::Mat(size, CV_32F)};
  const IrradianceModel model = run_.options().irradiance_model();
  const Scene& scene = run_.scene();
  parallel_for(size.height, [&](std::size_t row) {
    for (int column = 0; column < size.width; ++column) {
      const imagery::Pixel pixel{(column + 0.5) * factor_ - 0.5, (row + 0.5) * factor_ - 0.5};
      const auto [cos_zenith, clear, x, y] = std::to_array(Lattice::look_up(light, pixel).val);
      double reflectance = motion::sample<float>(forecast, pixel.column, pixel.row);
      if (is_auto) reflectance *= twilight_share(cos_zenith);
      const Cover cover = cover_of(motion::sample<float>(cloud, x, y),
                                   motion::sample<float>(ground_, x, y), run_.cloud());
      double ghi =
          ghi_under(cover, model,
                    {.cos_zenith = cos_zenith, .orbital_factor = ephemeris.orbital_factor}, clear);
      if (!scene.known().empty() && scene.is_blind_at(pixel)) {
        reflectance = kMissing;
        ghi = cos_zenith <= 0 ? 0 : kMissing;
      }
      maps.reflectance.at<float>(row, column) = reflectance;
      maps.ghi.at<float>(row, column) = ghi;
    }
  });
  return maps;
}

}  // namespace pampero::nowcast
