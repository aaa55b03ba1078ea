#include "pv/fit_response.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <utility>
#include <vector>

#include "learn/normal_equations.h"

namespace pampero::pv {
namespace {

/// A fitted member of Response: how far plants stray from their nameplate, and how far they can.
struct Term {
  double Response::* member;
  double deviation;
  double least;
  double most;
};

std::array<Term, 6> terms_for(double yield_mw) {
  return {{{&Response::yield_mw, yield_mw, 0.01 * yield_mw, 100 * yield_mw},
           {&Response::temperature_coefficient, 0.001, -0.008, 0},
           {&Response::angular_loss, 0.05, 0.03, 0.5},
           {&Response::low_light, 0.03, -0.1, 0.2},
           {&Response::row_shade, 0.5, -0.3, 3},
           {&Response::east_gain, 0.1, -0.5, 0.5}}};
}

double power_at(const Response& response, const Record& record) {
  return response.power(record.light, record.exposure, record.air);
}

double median_of(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

/// The yield that the middle one of the bright, unclipped records has.
double median_yield(std::span<const Record> records, Response response) {
  const double clip_mw = std::exchange(response.clip_mw, INFINITY);
  std::vector<double> ratios;
  for (const Record& record : records) {
    const double expected = power_at(response, record);
    if (expected > 0.1 * response.yield_mw && record.power < 0.98 * clip_mw) {
      ratios.push_back(record.power / expected);
    }
  }
  return response.yield_mw * (ratios.empty() ? 1 : std::max(median_of(ratios), 0.01));
}

/// Each record's weight: the inverse of its error's variance, as the prior should count it.
std::vector<double> weigh(std::span<const Record> records, Duration step,
                          const Response& response) {
  constexpr double kHalfLifeHours = 120 * 24;
  // Errors last for days, so this many hours of daylight make one independent record.
  constexpr double kHoursAlike = 20;
  constexpr double kTukeyMedians = 7;
  std::vector<double> errors;
  std::vector<double> relative;
  for (const Record& record : records) {
    const double expected = power_at(response, record);
    errors.push_back(expected - record.power);
    relative.push_back(std::abs(errors.back()) / (expected + 0.2 * response.yield_mw));
  }
  const double limit = kTukeyMedians * std::max(median_of(relative), 0.003);
  std::vector<double> weights;
  double squares = 0;
  double total = 0;
  for (std::size_t i = 0; i < records.size(); ++i) {
    const double age_hours = to_hours(records.back().time - records[i].time);
    weights.push_back(std::pow(std::max(1 - std::pow(relative[i] / limit, 2), 0.0), 2) *
                      std::exp2(-age_hours / kHalfLifeHours));
    squares += weights[i] * errors[i] * errors[i];
    total += weights[i];
  }
  const double variance = std::max(squares / total, std::pow(0.002 * response.yield_mw, 2));
  for (double& weight : weights) weight *= to_hours(step) / kHoursAlike / variance;
  return weights;
}

/// One Gauss-Newton step, in deviations of each term.
std::vector<double> next_move(std::span<const Record> records, std::span<const double> weights,
                              std::span<const Term> terms, const Response& response,
                              const Response& prior) {
  constexpr double kNudge = 1e-4;
  learn::NormalEquations equations(terms.size());
  std::vector<double> slopes(terms.size());
  for (std::size_t i = 0; i < records.size(); ++i) {
    if (weights[i] == 0) continue;
    const double expected = power_at(response, records[i]);
    for (std::size_t j = 0; j < terms.size(); ++j) {
      Response nudged = response;
      nudged.*terms[j].member += kNudge * terms[j].deviation;
      slopes[j] = (power_at(nudged, records[i]) - expected) / kNudge;
    }
    equations.add(slopes, records[i].power - expected, weights[i]);
  }
  for (std::size_t j = 0; j < terms.size(); ++j) {
    equations.moments[j] +=
        (prior.*terms[j].member - response.*terms[j].member) / terms[j].deviation;
  }
  return equations.solve(1);
}

}  // namespace

std::optional<double> find_clipping(std::span<const Record> records) {
  constexpr std::size_t kLeastOnPlateau = 10;
  constexpr std::size_t kLeastDays = 3;
  std::vector<double> powers;
  for (const Record& record : records) powers.push_back(record.power);
  if (powers.empty()) return std::nullopt;
  std::ranges::sort(powers);
  const double top = powers[powers.size() - 1 - powers.size() / 500];
  std::vector<double> plateau;
  std::vector<double> light;
  std::set<Time> days;
  std::size_t just_below = 0;
  for (const Record& record : records) {
    if (record.power >= 0.94 * top && record.power < 0.97 * top) ++just_below;
    if (record.power < 0.985 * top) continue;
    plateau.push_back(record.power);
    light.push_back(record.light.total());
    days.insert(floor_to(record.time, std::chrono::days{1}));
  }
  if (top <= 0 || plateau.size() < std::max(kLeastOnPlateau, just_below) ||
      days.size() < kLeastDays) {
    return std::nullopt;
  }
  // Clear noons crowd near the top as well, but there the light is as flat as the power.
  std::ranges::sort(light);
  const double dim = light[light.size() / 10];
  if (dim < 400 || light[light.size() - 1 - light.size() / 10] < 1.06 * dim) return std::nullopt;
  return median_of(plateau);
}

Response fit_response(std::span<const Record> records, Duration step, const Response& nameplate) {
  constexpr int kIterations = 15;
  // Whole steps can overshoot where a term's effect levels off.
  constexpr double kDamping = 0.7;
  Response prior = nameplate;
  prior.yield_mw = median_yield(records, nameplate);
  const auto terms = terms_for(prior.yield_mw);
  Response response = prior;
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    const auto move = next_move(records, weigh(records, step, response), terms, response, prior);
    for (std::size_t j = 0; j < terms.size(); ++j) {
      double& value = response.*terms[j].member;
      value = std::clamp(value + kDamping * move[j] * terms[j].deviation, terms[j].least,
                         terms[j].most);
    }
  }
  return response;
}

}  // namespace pampero::pv
