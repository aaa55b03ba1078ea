#include "image_state/rasters.h"

#include <fmt/core.h>

#include <bit>
#include <cmath>
#include <cstring>

#include "core/error.h"

namespace pampero::image_state {
namespace {

constexpr std::uint32_t kRasterFormat = 1;
constexpr int kMostChannels = 4;
constexpr int kLongestSide = 1 << 16;
static_assert(std::endian::native == std::endian::little);

/// Ties a blob to OpenCV's reference count, so that it lives as long as any cv::Mat over it.
class BlobKeeper final : public cv::MatAllocator {
 public:
  void attach(cv::Mat& image, store::Blob blob) const {
    image.u = new cv::UMatData(this);
    image.u->data = image.u->origdata = image.data;
    image.u->size = blob.bytes().size();
    image.u->userdata = new store::Blob(std::move(blob));
    image.addref();
  }

  void deallocate(cv::UMatData* shared) const override {
    delete static_cast<store::Blob*>(shared->userdata);
    delete shared;
  }

  cv::UMatData* allocate(int, const int*, int, void*, std::size_t*, cv::AccessFlag,
                         cv::UMatUsageFlags) const override {
    return nullptr;
  }
  bool allocate(cv::UMatData*, cv::AccessFlag, cv::UMatUsageFlags) const override { return false; }
};

bool is_side(int pixels) { return pixels > 0 && pixels <= kLongestSide; }

}  // namespace

v1::Raster put_raster(store::Transaction& store, const std::string& key, const cv::Mat& image,
                      std::optional<Duration> lifetime) {
  require(!image.empty() && image.depth() == CV_32F && image.channels() <= kMostChannels,
          "a raster is CV_32F with one to four channels");
  const bool shareable = image.isContinuous() && image.u != nullptr;
  const auto owner = std::make_shared<const cv::Mat>(shareable ? image : image.clone());
  store.put(key, {owner, {owner->ptr<char>(), owner->total() * owner->elemSize()}}, lifetime);

  v1::Raster raster;
  raster.set_key(key);
  raster.set_format_version(kRasterFormat);
  raster.set_columns(image.cols);
  raster.set_rows(image.rows);
  raster.set_channels(image.channels());
  return raster;
}

std::optional<cv::Mat> get_raster(const store::Transaction& store, const v1::Raster& raster) {
  if (raster.format_version() != kRasterFormat || !is_side(raster.columns()) ||
      !is_side(raster.rows()) || raster.channels() < 1 || raster.channels() > kMostChannels) {
    throw InputError(fmt::format(
        "raster \"{}\": cannot read {} x {} x {} in layout {}; run one release in all services",
        raster.key(), raster.columns(), raster.rows(), raster.channels(), raster.format_version()));
  }
  auto blob = store.get(raster.key());
  const std::size_t size = sizeof(float) * raster.columns() * raster.rows() * raster.channels();
  // Another size means that the key has since been given to another image.
  if (!blob || blob->bytes().size() != size) return std::nullopt;

  const int type = CV_32FC(raster.channels());
  const char* bytes = blob->bytes().data();
  if (std::bit_cast<std::uintptr_t>(bytes) % alignof(float) != 0) {
    cv::Mat aligned(raster.rows(), raster.columns(), type);
    std::memcpy(aligned.data, bytes, size);
    return aligned;
  }
  static const BlobKeeper keeper;
  cv::Mat image(raster.rows(), raster.columns(), type, const_cast<char*>(bytes));
  keeper.attach(image, *std::move(blob));
  return image;
}

v1::Grid to_proto(const imagery::Grid& grid) {
  v1::Grid proto;
  proto.set_longitude(grid.projection.longitude);
  proto.set_height_m(grid.projection.height_m);
  proto.set_semi_major_m(grid.projection.semi_major_m);
  proto.set_semi_minor_m(grid.projection.semi_minor_m);
  proto.set_sweep(grid.projection.sweep == imagery::Sweep::kX ? v1::Grid::SWEEP_X
                                                              : v1::Grid::SWEEP_Y);
  proto.set_first_x_rad(grid.first.x);
  proto.set_first_y_rad(grid.first.y);
  proto.set_step_x_rad(grid.step.x);
  proto.set_step_y_rad(grid.step.y);
  proto.set_columns(grid.columns);
  proto.set_rows(grid.rows);
  return proto;
}

imagery::Grid from_proto(const v1::Grid& grid) {
  const bool finite = std::isfinite(grid.longitude() + grid.height_m() + grid.semi_major_m() +
                                    grid.semi_minor_m() + grid.first_x_rad() + grid.first_y_rad() +
                                    grid.step_x_rad() + grid.step_y_rad());
  if (!finite || grid.height_m() <= 0 || grid.semi_major_m() <= 0 || grid.semi_minor_m() <= 0 ||
      grid.step_x_rad() == 0 || grid.step_y_rad() == 0 || !is_side(grid.columns()) ||
      !is_side(grid.rows()) || grid.sweep() == v1::Grid::SWEEP_UNSPECIFIED) {
    throw InputError("the message's grid is not that of a geostationary image");
  }
  return {.projection = {.longitude = grid.longitude(),
                         .height_m = grid.height_m(),
                         .semi_major_m = grid.semi_major_m(),
                         .semi_minor_m = grid.semi_minor_m(),
                         .sweep = grid.sweep() == v1::Grid::SWEEP_X ? imagery::Sweep::kX
                                                                    : imagery::Sweep::kY},
          .first = {grid.first_x_rad(), grid.first_y_rad()},
          .step = {grid.step_x_rad(), grid.step_y_rad()},
          .columns = grid.columns(),
          .rows = grid.rows()};
}

}  // namespace pampero::image_state
