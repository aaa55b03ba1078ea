#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace pampero::learn {

/// The inputs of a learner: one row for each example, with kMissing where a value is not known.
class Matrix {
 public:
  /// Appends an example. The first one sets the number of columns.
  void add_row(std::span<const double> row);

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  [[nodiscard]] std::span<const double> row(std::size_t index) const {
    return {values_.data() + index * columns_, columns_};
  }

 private:
  std::vector<double> values_;
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
};

/// What a learner is fitted to. One with a missing target, or a weight of zero, is left out.
struct Examples {
  Matrix inputs;
  std::vector<double> targets;
  std::vector<double> weights;

  void add(std::span<const double> row, double target, double weight = 1);
  [[nodiscard]] std::size_t size() const { return targets.size(); }

  /// The examples that count, in order.
  [[nodiscard]] std::vector<std::size_t> usable() const;
  /// Those of them that lack no input.
  [[nodiscard]] std::vector<std::size_t> complete() const;
};

/// Brings a quantity to a mean of 0 and a deviation of 1.
struct Scale {
  double mean = 0;
  double deviation = 1;

  [[nodiscard]] double apply(double value) const { return (value - mean) / deviation; }
  [[nodiscard]] double undo(double scaled) const { return mean + scaled * deviation; }
};

/// Of the values at `rows` that are not missing. A constant gets a deviation of 1.
[[nodiscard]] Scale scale_of(std::span<const double> values, std::span<const std::size_t> rows);
[[nodiscard]] std::vector<Scale> scales_of(const Matrix& inputs, std::span<const std::size_t> rows);

}  // namespace pampero::learn
