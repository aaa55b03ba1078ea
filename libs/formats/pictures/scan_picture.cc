#include "formats/pictures/scan_picture.h"

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include <algorithm>

#include "formats/pictures/outlines.h"

namespace pampero::formats {
namespace {

constexpr double kPictureSide = 1100;
constexpr int kCaptionHeight = 66;
constexpr int kLeastPictureWidth = 800;
constexpr int kArrowSpacing = 56;
constexpr int kPictureFont = cv::FONT_HERSHEY_SIMPLEX;
constexpr double kLabelScale = 0.45;

const cv::Scalar kInk(16, 20, 28);
const cv::Scalar kPaper(240, 240, 240);
const cv::Scalar kArrowColour(70, 200, 255);
const cv::Scalar kMarkerColour(255, 190, 30);
const cv::Scalar kGraticuleColour(150, 160, 175);
const cv::Scalar kCoastColour(130, 235, 140);
const cv::Scalar kBorderColour(255, 150, 170);
const cv::Scalar kNoDataColour(90, 30, 70);

/// OpenCV's fonts have only ASCII, so Latin letters lose their accents and the rest become "?".
std::string to_ascii(std::string_view utf8) {
  constexpr std::string_view kFromU00C0 =
      "AAAAAAACEEEEIIIIDNOOOOOxOUUUUYPsaaaaaaaceeeeiiiidnooooo/ouuuuypy";
  std::string ascii;
  for (std::size_t i = 0; i < utf8.size(); ++i) {
    const auto byte = static_cast<unsigned char>(utf8[i]);
    if (byte < 0x80) {
      ascii += utf8[i];
    } else if (byte == 0xc3 && i + 1 < utf8.size()) {
      ascii += kFromU00C0[utf8[++i] & 0x3f];
    } else if (byte >= 0xc0) {
      ascii += '?';
    }
  }
  return ascii;
}

/// Outlined, so that it reads on both cloud and ground.
void draw_label(cv::Mat& image, const std::string& text, cv::Point at, const cv::Scalar& colour,
                double scale = kLabelScale) {
  cv::putText(image, text, at, kPictureFont, scale, kInk, 3, cv::LINE_AA);
  cv::putText(image, text, at, kPictureFont, scale, colour, 1, cv::LINE_AA);
}

class ScanCanvas {
 public:
  explicit ScanCanvas(const ScanPicture& picture) : grid_(picture.grid) {
    // Rows are stretched to their length on the ground, as far as that leaves a usable shape.
    const auto size = grid_.pixel_size({grid_.columns / 2.0, grid_.rows / 2.0});
    const double height = grid_.rows * std::clamp(size.row_km / size.column_km, 0.5, 2.0);
    const double zoom = kPictureSide / std::max<double>(grid_.columns, height);
    const cv::Size shown(std::max(1, cvRound(grid_.columns * zoom)),
                         std::max(1, cvRound(height * zoom)));
    scale_ = {1.0 * shown.width / grid_.columns, 1.0 * shown.height / grid_.rows};

    cv::Mat scaled;
    cv::resize(picture.reflectance, scaled, shown, 0, 0,
               zoom < 1 ? cv::INTER_AREA : cv::INTER_LINEAR);
    cv::Mat_<cv::Vec3b> colours(shown);
    std::transform(scaled.begin<float>(), scaled.end<float>(), colours.begin(), [](float value) {
      if (std::isnan(value)) return cv::Vec3b(kNoDataColour[0], kNoDataColour[1], kNoDataColour[2]);
      return cv::Vec3b::all(cv::saturate_cast<uchar>(255 * std::pow(std::max(value, 0.0F), 0.7F)));
    });
    image_ = std::move(colours);
  }

  [[nodiscard]] const cv::Mat& image() const { return image_; }

  void draw_graticule() {
    const double span_km = grid_.nadir_pixel_km() * std::max(grid_.columns, grid_.rows);
    const int spacing = span_km < 400 ? 1 : span_km < 1200 ? 2 : span_km < 3000 ? 5 : 10;
    const cv::Mat plain = image_.clone();
    std::vector<std::pair<std::string, cv::Point>> labels;
    const auto trace = [&](const std::string& name, const Location& from, const Location& to) {
      const auto start = draw_line(from, to);
      const auto crowds = [&](const auto& label) { return cv::norm(label.second - *start) < 45; };
      if (start && std::ranges::none_of(labels, crowds)) labels.emplace_back(name, *start);
    };
    const double origin = grid_.projection.longitude;
    for (int at = -80; at <= 80; at += spacing) {
      trace(fmt::format("{} {}", std::abs(at), at < 0 ? 'S' : 'N'), {1.0 * at, origin - 81},
            {1.0 * at, origin + 81});
    }
    for (int at = -180; at < 180; at += spacing) {
      trace(fmt::format("{} {}", std::abs(at), at < 0 ? 'W' : 'E'), {81, 1.0 * at},
            {-81, 1.0 * at});
    }
    cv::addWeighted(image_, 0.45, plain, 0.55, 0, image_);
    for (const auto& [name, at] : labels) {
      draw_label(image_, name, {at.x + 4, std::max(at.y - 4, 14)}, kGraticuleColour, 0.4);
    }
  }

  void draw_outlines() {
    constexpr int kFractionBits = 4;
    for (const TracedLine& line : trace_outlines(grid_)) {
      std::vector<cv::Point> points;
      points.reserve(line.pixels.size());
      for (const imagery::Pixel pixel : line.pixels) {
        points.emplace_back(position(pixel) * (1 << kFractionBits));
      }
      cv::polylines(image_, points, false, kInk, 2, cv::LINE_AA, kFractionBits);
      cv::polylines(image_, points, false, line.is_border ? kBorderColour : kCoastColour, 1,
                    cv::LINE_AA, kFractionBits);
    }
  }

  /// Returns the minutes of travel that an arrow shows: as many as keep the arrows apart.
  int draw_arrows(const std::function<cv::Vec2f(imagery::Pixel)>& velocity) {
    std::vector<std::pair<cv::Point2d, cv::Point2d>> arrows;
    double fastest = 0;
    for (int y = kArrowSpacing / 2; y < image_.rows; y += kArrowSpacing) {
      for (int x = kArrowSpacing / 2; x < image_.cols; x += kArrowSpacing) {
        const imagery::Pixel pixel{x / scale_.x, y / scale_.y};
        const cv::Vec2f pixels = velocity(pixel);
        if (!grid_.location(pixel) || !std::isfinite(pixels[0] + pixels[1])) continue;
        arrows.emplace_back(cv::Point2d(x, y),
                            cv::Point2d(pixels[0] * scale_.x, pixels[1] * scale_.y));
        fastest = std::max(fastest, cv::norm(arrows.back().second));
      }
    }
    int minutes = 5;
    for (const int longer : {10, 15, 20, 30, 60}) {
      if (fastest * longer <= kArrowSpacing) minutes = longer;
    }
    for (const auto& [from, per_minute] : arrows) {
      const double length = cv::norm(per_minute) * minutes;
      if (length < 3) continue;
      const double tip = std::min(0.5, 7 / length);
      const cv::Point2d to = from + per_minute * minutes;
      cv::arrowedLine(image_, from, to, kInk, 2, cv::LINE_AA, 0, tip);
      cv::arrowedLine(image_, from, to, kArrowColour, 1, cv::LINE_AA, 0, tip);
    }
    return minutes;
  }

  void draw_markers(const std::vector<ScanPicture::Marker>& markers) {
    constexpr int kMostLabelled = 60;
    const auto is_shown = [&](const auto& marker) { return point(marker.location).has_value(); };
    const bool few = std::ranges::count_if(markers, is_shown) <= kMostLabelled;
    std::vector<cv::Rect> taken;
    for (const auto& marker : markers) {
      const auto at = point(marker.location);
      if (!at) continue;
      draw_mark(*at, few ? 5 : 3, marker.is_wind_farm, kInk);
      draw_mark(*at, few ? 4 : 2, marker.is_wind_farm, kMarkerColour);
      taken.emplace_back(*at - cv::Point(4, 4), cv::Size(9, 9));
    }
    if (!few) return;
    for (const auto& marker : markers) {
      if (const auto at = point(marker.location)) place_label(to_ascii(marker.label), *at, taken);
    }
  }

 private:
  void draw_mark(cv::Point at, int radius, bool is_triangle, const cv::Scalar& colour) {
    if (!is_triangle) {
      cv::circle(image_, at, radius, colour, cv::FILLED, cv::LINE_AA);
      return;
    }
    const int half = radius * 3 / 2;
    const std::vector corners{at + cv::Point(0, -2 * radius), at + cv::Point(half, radius),
                              at + cv::Point(-half, radius)};
    cv::fillConvexPoly(image_, corners, colour, cv::LINE_AA);
  }

  [[nodiscard]] cv::Point2d position(imagery::Pixel pixel) const {
    return {(pixel.column + 0.5) * scale_.x - 0.5, (pixel.row + 0.5) * scale_.y - 0.5};
  }

  /// None outside the image.
  [[nodiscard]] std::optional<cv::Point> point(const Location& location) const {
    const auto pixel = grid_.pixel(location);
    if (!pixel || !grid_.contains(*pixel)) return std::nullopt;
    return position(*pixel);
  }

  /// Returns where the line enters the image.
  std::optional<cv::Point> draw_line(const Location& from, const Location& to) {
    constexpr int kSteps = 1600;
    std::optional<cv::Point> first;
    std::optional<cv::Point> last;
    for (int i = 0; i <= kSteps; ++i) {
      const auto next = point({std::lerp(from.latitude, to.latitude, 1.0 * i / kSteps),
                               std::lerp(from.longitude, to.longitude, 1.0 * i / kSteps)});
      if (last && next) cv::line(image_, *last, *next, kGraticuleColour, 1, cv::LINE_AA);
      if (!first) first = next;
      last = next;
    }
    return first;
  }

  /// On the first side of the marker that is free. A label with no room is left out.
  void place_label(const std::string& text, cv::Point at, std::vector<cv::Rect>& taken) {
    const cv::Size size =
        cv::getTextSize(text, kPictureFont, kLabelScale, 1, nullptr) + cv::Size(0, 4);
    for (const int rise : {size.height / 2, size.height + 2, -2}) {
      for (const int shift : {10, -10 - size.width}) {
        const cv::Rect box(at + cv::Point(shift, -rise), size);
        const auto overlaps = [&](const cv::Rect& other) { return !(box & other).empty(); };
        if ((box & cv::Rect({}, image_.size())) != box || std::ranges::any_of(taken, overlaps))
          continue;
        draw_label(image_, text, {box.x, box.br().y - 3}, kMarkerColour);
        taken.push_back(box);
        return;
      }
    }
  }

  imagery::Grid grid_;
  cv::Point2d scale_;
  cv::Mat image_;
};

}  // namespace

cv::Mat draw(const ScanPicture& picture) {
  ScanCanvas canvas(picture);
  canvas.draw_graticule();
  canvas.draw_outlines();
  const bool has_farms = std::ranges::any_of(picture.markers, &ScanPicture::Marker::is_wind_farm);
  std::vector<std::pair<std::string, cv::Scalar>> key{
      {has_farms ? "Dots: solar. Triangles: wind." : "Dots: sites.", kMarkerColour},
      {"Coasts.", kCoastColour},
      {"Borders.", kBorderColour}};
  if (picture.velocity) {
    const int minutes = canvas.draw_arrows(picture.velocity);
    key.emplace_back(fmt::format("Arrows: cloud travel in {} minutes.", minutes), kArrowColour);
  }
  if (!cv::checkRange(picture.reflectance))
    key.emplace_back("Purple: no data.", kNoDataColour * 2.5);
  canvas.draw_markers(picture.markers);

  cv::Mat image;
  cv::copyMakeBorder(canvas.image(), image, kCaptionHeight, 0, 0,
                     std::max(0, kLeastPictureWidth - canvas.image().cols), cv::BORDER_CONSTANT,
                     kInk);
  draw_label(image, to_ascii(picture.title), {10, 22}, kPaper, 0.55);
  int x = 10;
  for (const auto& [text, colour] : key) {
    draw_label(image, text, {x, 42}, colour);
    x += cv::getTextSize(text, kPictureFont, kLabelScale, 1, nullptr).width + 12;
  }
  draw_label(image, to_ascii(picture.note), {10, 59}, kPaper, 0.4);
  return image;
}

}  // namespace pampero::formats
