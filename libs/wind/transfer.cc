#include "wind/transfer.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "learn/normal_equations.h"

namespace pampero::wind {
namespace {

constexpr std::size_t kMostPowerTerms = 3;

struct Orders {
  std::size_t power = 0;
  std::size_t speed = 0;
};

/// The readings that have all the past values that any order needs, so that orders compare fairly.
std::vector<std::size_t> unbroken_rows(const Readings& readings) {
  std::vector<std::size_t> rows;
  std::size_t streak = 0;
  for (std::size_t i = 0; i < readings.size(); ++i) {
    streak = is_missing(readings.power[i] + readings.speed[i]) ? 0 : streak + 1;
    if (streak >= Transfer::kMostTerms) rows.push_back(i);
  }
  return rows;
}

void fill_terms(const Readings& readings, std::size_t row, Orders orders, std::span<double> terms) {
  for (std::size_t i = 0; i < orders.power; ++i) terms[i] = readings.power[row - 1 - i];
  for (std::size_t i = 0; i < orders.speed; ++i) terms[orders.power + i] = readings.speed[row - i];
}

std::vector<double> solve_terms(const Readings& readings, std::span<const std::size_t> rows,
                                Orders orders) {
  std::vector<double> terms(orders.power + orders.speed);
  learn::NormalEquations equations(terms.size());
  for (const auto row : rows) {
    fill_terms(readings, row, orders, terms);
    equations.add(terms, readings.power[row]);
  }
  return equations.solve();
}

double judge_orders(const Readings& readings, std::span<const std::size_t> rows, Orders orders,
                    Criterion criterion) {
  const auto coefficients = solve_terms(readings, rows.first(rows.size() / 2), orders);
  const auto trial = rows.subspan(rows.size() / 2);
  const auto count = static_cast<double>(trial.size());
  std::vector<double> terms(coefficients.size());
  double loss = 0;
  for (const auto row : trial) {
    fill_terms(readings, row, orders, terms);
    const double error =
        std::inner_product(terms.begin(), terms.end(), coefficients.begin(), -readings.power[row]);
    loss += error * error / count;
  }
  const auto size = static_cast<double>(terms.size());
  return criterion == Criterion::kAic ? std::log(loss) + 2 * size / count
                                      : loss * (count + size) / (count - size);
}

Transfer fit_transfer(const Readings& readings, std::size_t least_power_terms,
                      std::size_t most_power_terms, Criterion criterion) {
  const auto rows = unbroken_rows(readings);
  if (rows.size() < 4 * (kMostPowerTerms + Transfer::kMostTerms)) return {};
  Orders best{least_power_terms, 1};
  double least = std::numeric_limits<double>::max();
  for (std::size_t power = least_power_terms; power <= most_power_terms; ++power) {
    for (std::size_t speed = 1; speed <= Transfer::kMostTerms; ++speed) {
      const double value = judge_orders(readings, rows, {power, speed}, criterion);
      if (value < least) {
        least = value;
        best = {power, speed};
      }
    }
  }
  const auto coefficients = solve_terms(readings, rows, best);
  const auto split = coefficients.begin() + static_cast<std::ptrdiff_t>(best.power);
  return {{coefficients.begin(), split}, {split, coefficients.end()}};
}

}  // namespace

void Transfer::simulate(std::span<const double> speed, std::span<double> power) const {
  const double gain = std::reduce(speed_terms.begin(), speed_terms.end()) /
                      std::max(1 - std::reduce(power_terms.begin(), power_terms.end()), 1e-3);
  for (std::size_t t = 0; t < power.size(); ++t) {
    if (!is_missing(power[t]) || is_missing(speed[t])) continue;
    double sum = 0;
    double wind = speed[t];
    for (std::size_t i = 0; i < speed_terms.size(); ++i) {
      if (i <= t && !is_missing(speed[t - i])) wind = speed[t - i];
      sum += speed_terms[i] * wind;
    }
    double earlier = std::clamp(gain * speed[t], 0.0, 1.0);
    for (std::size_t i = 0; i < power_terms.size(); ++i) {
      if (i < t && !is_missing(power[t - 1 - i])) earlier = power[t - 1 - i];
      sum += power_terms[i] * earlier;
    }
    power[t] = std::clamp(sum, 0.0, 1.0);
  }
}

Transfer fit_fir(const Readings& readings, Criterion criterion) {
  return fit_transfer(readings, 0, 0, criterion);
}

Transfer fit_arx(const Readings& readings, Criterion criterion) {
  return fit_transfer(readings, 1, kMostPowerTerms, criterion);
}

}  // namespace pampero::wind
