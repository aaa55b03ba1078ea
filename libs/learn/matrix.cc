#include "learn/matrix.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "core/missing.h"

namespace pampero::learn {
namespace {

/// Welford's running mean and variance.
class RunningScale {
 public:
  void add(double value) {
    if (!std::isfinite(value)) return;
    const double change = value - mean_;
    mean_ += change / ++count_;
    squares_ += change * (value - mean_);
  }

  [[nodiscard]] Scale scale() const {
    const double deviation = std::sqrt(squares_ / std::max(count_, 1.0));
    return {mean_, deviation > 1e-12 ? deviation : 1};
  }

 private:
  double count_ = 0;
  double mean_ = 0;
  double squares_ = 0;
};

}  // namespace

void Matrix::add_row(std::span<const double> row) {
  if (rows_ == 0) columns_ = row.size();
  require(row.size() == columns_, "every example has the same number of inputs");
  values_.insert(values_.end(), row.begin(), row.end());
  ++rows_;
}

void Examples::add(std::span<const double> row, double target, double weight) {
  inputs.add_row(row);
  targets.push_back(target);
  weights.push_back(weight);
}

std::vector<std::size_t> Examples::usable() const {
  require(inputs.rows() == size() && weights.size() == size(),
          "every example has inputs, a target and a weight");
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < size(); ++row) {
    if (std::isfinite(targets[row]) && weights[row] > 0) rows.push_back(row);
  }
  return rows;
}

std::vector<std::size_t> Examples::complete() const {
  auto rows = usable();
  std::erase_if(rows, [&](auto row) { return std::ranges::any_of(inputs.row(row), is_missing); });
  return rows;
}

Scale scale_of(std::span<const double> values, std::span<const std::size_t> rows) {
  RunningScale running;
  for (const auto row : rows) running.add(values[row]);
  return running.scale();
}

std::vector<Scale> scales_of(const Matrix& inputs, std::span<const std::size_t> rows) {
  std::vector<RunningScale> running(inputs.columns());
  for (const auto row : rows) {
    for (std::size_t i = 0; i < running.size(); ++i) running[i].add(inputs.row(row)[i]);
  }
  std::vector<Scale> scales(running.size());
  std::ranges::transform(running, scales.begin(), &RunningScale::scale);
  return scales;
}

}  // namespace pampero::learn
