#pragma once

#include <opencv2/core/mat.hpp>

#include <memory>

#include "formats/scans/hdf5_file.h"

namespace pampero::formats {

/// Reads rectangles of an image's stored numbers, from several threads at once. Chunks that are
/// deflated, shuffled or both are fetched raw and inflated outside HDF5's lock, with libdeflate;
/// any other layout, type or filter goes through HDF5.
class BlockReader {
 public:
  enum class Content { kNumbers, kFlags };

  /// `image` must outlive the reader. Its last two dimensions are rows and columns, and any
  /// others have length one. Throws InputError for chunks too large to hold.
  BlockReader(const hdf5::Variable& image, Content content);

  /// Of what `read` returns: CV_8U for flags; CV_16U, CV_16S or CV_32F for numbers.
  [[nodiscard]] int depth() const { return depth_; }
  /// Reads that start and end at multiples of this inflate nothing twice.
  [[nodiscard]] int chunk_rows() const { return chunk_.height; }

  /// Throws InputError when the data are damaged.
  [[nodiscard]] cv::Mat read(const cv::Rect& block) const;

 private:
  struct Workspace;

  void choose_type(Content content);
  void inspect_storage();
  void read_through_library(const cv::Rect& block, cv::Mat out) const;
  [[nodiscard]] bool fetch_chunk(cv::Point origin, Workspace& workspace) const;
  void copy_from_chunk(Workspace& workspace, const cv::Rect& part, cv::Mat out) const;

  const hdf5::Variable* image_;
  std::size_t rank_;
  int depth_ = CV_32F;
  std::int64_t memory_type_ = -1;
  cv::Size chunk_{1, 1};
  bool raw_ = false;  ///< Whether chunks can be decoded here.
  bool shuffled_ = false;
  bool deflated_ = false;
};

}  // namespace pampero::formats
