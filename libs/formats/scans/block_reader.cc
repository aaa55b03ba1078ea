#include "formats/scans/block_reader.h"

#include <fmt/core.h>
#include <hdf5.h>
#include <libdeflate.h>

#include <algorithm>

#include "core/error.h"
#include "imagery/kernels.h"

namespace pampero::formats {
namespace {

/// A chunk is inflated whole, however little of it is wanted.
constexpr double kLargestChunkBytes = 256 << 20;

/// HDF5's coordinates of a row and column, with `others` in the leading dimensions.
std::vector<hsize_t> coordinates(std::size_t rank, hsize_t others, int row, int column) {
  std::vector<hsize_t> all(rank - 2, others);
  all.push_back(row);
  all.push_back(column);
  return all;
}

std::vector<H5Z_filter_t> filters_of(hid_t properties) {
  std::vector<H5Z_filter_t> filters;
  for (int i = 0; i < H5Pget_nfilters(properties); ++i) {
    std::size_t parameters = 0;
    filters.push_back(
        H5Pget_filter2(properties, i, nullptr, &parameters, nullptr, 0, nullptr, nullptr));
  }
  return filters;
}

}  // namespace

struct BlockReader::Workspace {
  std::unique_ptr<libdeflate_decompressor, decltype(&libdeflate_free_decompressor)> inflater{
      libdeflate_alloc_decompressor(), libdeflate_free_decompressor};
  std::vector<uchar> stored;
  std::vector<uchar> chunk;
};

BlockReader::BlockReader(const hdf5::Variable& image, Content content)
    : image_(&image), rank_(image.shape().size()) {
  const auto held = hdf5::lock();
  choose_type(content);
  inspect_storage();
}

void BlockReader::choose_type(Content content) {
  const hdf5::Handle stored(H5Dget_type(image_->id()));
  const bool integer = H5Tget_class(stored.id()) == H5T_INTEGER;
  const bool is_signed = integer && H5Tget_sign(stored.id()) != H5T_SGN_NONE;
  // Signed types are read as they are and taken as unsigned: a conversion would clip them to zero.
  const bool as_unsigned = !is_signed || image_->text("_Unsigned") == "true";
  if (content == Content::kFlags) {
    depth_ = CV_8U;
    memory_type_ = is_signed ? H5T_NATIVE_INT8 : H5T_NATIVE_UINT8;
  } else if (integer && H5Tget_size(stored.id()) == 2) {
    depth_ = as_unsigned ? CV_16U : CV_16S;
    memory_type_ = is_signed ? H5T_NATIVE_INT16 : H5T_NATIVE_UINT16;
  } else if (is_signed && as_unsigned) {
    throw InputError(fmt::format("\"{}\" is marked _Unsigned but is not of 16 bits; save it as {}",
                                 image_->name(), "short or float"));
  } else {
    memory_type_ = H5T_NATIVE_FLOAT;
  }
  raw_ = H5Tequal(stored.id(), memory_type_) > 0;
}

void BlockReader::inspect_storage() {
  const hdf5::Handle properties(H5Dget_create_plist(image_->id()));
  if (H5Pget_layout(properties.id()) != H5D_CHUNKED) {
    raw_ = false;
    return;
  }
  std::vector<hsize_t> sizes(rank_);
  H5Pget_chunk(properties.id(), static_cast<int>(rank_), sizes.data());
  auto bytes = static_cast<double>(H5Tget_size(hdf5::Handle(H5Dget_type(image_->id())).id()));
  for (const hsize_t size : sizes) bytes *= static_cast<double>(size);
  if (bytes < 1 || bytes > kLargestChunkBytes) {
    throw InputError(fmt::format(
        "\"{}\" is stored in chunks of {:.0f} MB; make them smaller with `nccopy -c y/256,x/256`",
        image_->name(), bytes / 1e6));
  }
  chunk_ = {static_cast<int>(sizes[rank_ - 1]), static_cast<int>(sizes[rank_ - 2])};

  auto filters = filters_of(properties.id());
  deflated_ = !filters.empty() && filters.back() == H5Z_FILTER_DEFLATE;
  if (deflated_) filters.pop_back();
  shuffled_ = filters == std::vector{H5Z_FILTER_SHUFFLE};
  raw_ = raw_ && (shuffled_ || filters.empty());
}

cv::Mat BlockReader::read(const cv::Rect& block) const {
  cv::Mat out(block.size(), depth_);
  if (!raw_) {
    read_through_library(block, out);
    return out;
  }
  Workspace workspace;
  workspace.chunk.resize(out.elemSize() * chunk_.area());
  for (int y = block.y - block.y % chunk_.height; y < block.br().y; y += chunk_.height) {
    for (int x = block.x - block.x % chunk_.width; x < block.br().x; x += chunk_.width) {
      const cv::Point origin(x, y);
      const cv::Rect part = cv::Rect(origin, chunk_) & block;
      if (fetch_chunk(origin, workspace)) {
        copy_from_chunk(workspace, part - origin, out(part - block.tl()));
      } else {
        // Never written, left unfiltered, or damaged: HDF5 knows which.
        read_through_library(part, out(part - block.tl()));
      }
    }
  }
  return out;
}

void BlockReader::read_through_library(const cv::Rect& block, cv::Mat out) const {
  const auto held = hdf5::lock();
  const auto start = coordinates(rank_, 0, block.y, block.x);
  const auto count = coordinates(rank_, 1, block.height, block.width);
  const hdf5::Handle from(H5Dget_space(image_->id()));
  H5Sselect_hyperslab(from.id(), H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr);
  const hdf5::Handle to(H5Screate_simple(static_cast<int>(rank_), count.data(), nullptr));
  // All ones is a missing value in every type here, should the file define none for its gaps.
  cv::Mat values(block.size(), depth_);
  std::fill_n(values.data, values.total() * values.elemSize(), 0xff);
  if (H5Dread(image_->id(), memory_type_, to.id(), from.id(), H5P_DEFAULT, values.data) < 0) {
    throw InputError(fmt::format("\"{}\" cannot be decoded near row {} ({}); fetch it again",
                                 image_->name(), block.y, hdf5::last_error()));
  }
  values.copyTo(out);
}

bool BlockReader::fetch_chunk(cv::Point origin, Workspace& workspace) const {
  const auto offset = coordinates(rank_, 0, origin.y, origin.x);
  {
    const auto held = hdf5::lock();
    hsize_t size = 0;
    if (H5Dget_chunk_storage_size(image_->id(), offset.data(), &size) < 0 || size == 0 ||
        size > 2 * workspace.chunk.size() + 1024 ||
        (!deflated_ && size != workspace.chunk.size())) {
      return false;
    }
    workspace.stored.resize(size);
    std::uint32_t skipped_filters = 0;
    uchar* target = (deflated_ ? workspace.stored : workspace.chunk).data();
    if (H5Dread_chunk(image_->id(), H5P_DEFAULT, offset.data(), &skipped_filters, target) < 0 ||
        skipped_filters != 0) {
      return false;
    }
  }
  return !deflated_ ||
         libdeflate_zlib_decompress(workspace.inflater.get(), workspace.stored.data(),
                                    workspace.stored.size(), workspace.chunk.data(),
                                    workspace.chunk.size(), nullptr) == LIBDEFLATE_SUCCESS;
}

void BlockReader::copy_from_chunk(Workspace& workspace, const cv::Rect& part, cv::Mat out) const {
  const std::size_t width = out.elemSize();
  if (!shuffled_ || width == 1) {
    cv::Mat(chunk_, depth_, workspace.chunk.data())(part).copyTo(out);
    return;
  }
  for (int row = 0; row < part.height; ++row) {
    imagery::kernels::unshuffle(&workspace.chunk[(part.y + row) * chunk_.width + part.x],
                                chunk_.area(), width, part.width, out.ptr(row));
  }
}

}  // namespace pampero::formats
