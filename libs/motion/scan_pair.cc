#include "motion/scan_pair.h"

#include <opencv2/core.hpp>

#include "core/error.h"
#include "motion/pyramid.h"

namespace pampero::motion {

ScanPair pair_scans(const cv::Mat& older, const cv::Mat& older_known, const cv::Mat& newer,
                    const cv::Mat& newer_known, double minutes) {
  require(older.size() == newer.size() && minutes > 0, "a pair is two times of one grid");
  cv::Mat known = older_known.empty() ? newer_known : older_known;
  if (!older_known.empty() && !newer_known.empty()) known = cv::Mat(older_known & newer_known);
  return {fill_gaps(older, known), fill_gaps(newer, known), known, minutes};
}

cv::Mat grey_levels(const cv::Mat& reflectance) {
  cv::Mat grey;
  reflectance.convertTo(grey, CV_8U, 255 / 1.2);
  return grey;
}

}  // namespace pampero::motion
