#include "weather/learner.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/parallel.h"
#include "core/random.h"
#include "learn/normal_equations.h"

namespace pampero::weather {
namespace {

using learn::Committee;
using Votes = std::vector<Committee::Vote>;

/// More steps than this are sampled, which bounds the time that a fit takes.
constexpr double kMostExamples = 20'000;

bool is_absent(std::span<const double> feature) { return std::ranges::all_of(feature, is_missing); }

void gather_inputs(const Learner& learner, const RunInputs& run, std::size_t site, std::size_t step,
                   std::vector<double>& row) {
  row.clear();
  for (const auto input : learner.inputs) row.push_back(run.features.at(input)[step]);
  for (std::size_t i = 0; learner.sites > 1 && i < learner.sites; ++i) {
    row.push_back(i == site ? 1 : 0);
  }
}

/// Calls `visit(site, run, step, index)` for each step that has a forecast and a reading.
template <typename Visitor>
void visit_pairs(std::span<const SiteHistory> sites, const Visitor& visit) {
  for (std::size_t site = 0; site < sites.size(); ++site) {
    for (std::size_t r = 0; r < sites[site].runs.size(); ++r) {
      const RunInputs& run = sites[site].runs[r];
      for (std::size_t i = 0; i < run.steps.count; ++i) {
        const double index = sites[site].observed.index_at(run.steps.time(i));
        if (!is_missing(index + run.prior[i])) visit(site, r, i, index);
      }
    }
  }
}

/// The features that at least half of the steps have.
std::vector<std::uint32_t> present_inputs(std::span<const SiteHistory> sites) {
  std::vector<double> balance(sites.front().runs.front().features.size());
  visit_pairs(sites, [&](auto site, auto run, auto step, double /*index*/) {
    const Features& features = sites[site].runs[run].features;
    for (std::size_t i = 0; i < balance.size(); ++i) {
      balance[i] += is_missing(features[i][step]) ? -1 : 1;
    }
  });
  std::vector<std::uint32_t> inputs;
  for (std::uint32_t i = 0; i < balance.size(); ++i) {
    if (balance[i] >= 0) inputs.push_back(i);
  }
  return inputs;
}

/// Drawn towards the prior as it is, by about the worth of a few days.
void fit_line(std::span<const SiteHistory> sites, Learner& learner) {
  constexpr double kRidge = 3;
  learn::NormalEquations sums(2);
  visit_pairs(sites, [&](auto site, auto r, auto step, double index) {
    const RunInputs& run = sites[site].runs[r];
    sums.add(std::array{run.prior[step], 1.0}, index - run.prior[step],
             run.scale[step] * to_hours(run.steps.step));
  });
  const auto line = sums.solve(kRidge);
  learner.slope = 1 + line[0];
  learner.intercept = line[1];
}

double target_of(const Learner& learner, double index, double prior) {
  if (learner.link == Link::kAngle) return std::asin(std::sqrt(std::clamp(index, 0.0, 1.0)));
  return index - learner.intercept - learner.slope * prior;
}

Distribution index_of(const Learner& learner, Distribution target, double prior) {
  if (learner.link == Link::kResidual) {
    return target.shifted(learner.intercept + learner.slope * prior)
        .within(0, learner.largest_index());
  }
  for (double& value : target.quantiles) {
    value = std::pow(std::sin(std::clamp(value, 0.0, std::numbers::pi / 2)), 2);
  }
  target.mean = mean_of(target.quantiles);
  return target;
}

Votes votes_on(const Learner& learner, const Committee& committee, const RunInputs& run,
               std::size_t site) {
  std::vector<std::size_t> absent;
  for (std::size_t i = 0; i < learner.inputs.size(); ++i) {
    if (is_absent(run.features.at(learner.inputs[i]))) absent.push_back(i);
  }
  Votes votes(run.steps.count);
  std::vector<double> row;
  for (std::size_t step = 0; step < votes.size(); ++step) {
    if (is_missing(run.prior[step])) continue;
    gather_inputs(learner, run, site, step, row);
    for (const auto i : absent) row[i] = committee.networks.front().input_scales[i].mean;
    votes[step] = committee.vote(row);
  }
  return votes;
}

/// The committee's centre at each step, and its mean over an hour either way.
struct Centres {
  std::vector<double> own;
  std::vector<double> smooth;

  Centres(const Votes& votes, Duration step, double tree_share) {
    own.reserve(votes.size());
    for (const auto& vote : votes) {
      own.push_back(std::lerp(vote.outlook.mean, vote.trees, tree_share));
    }
    smooth = moving_mean(own, step, -1, 1);
  }
};

Estimates estimates_of(const Learner& learner, const RunInputs& run, const Votes& votes) {
  const Centres centres(votes, run.steps.step, learner.committee.tree_share);
  Estimates estimates{run.issue_time, run.steps, std::vector<Distribution>(votes.size()),
                      run.scale};
  for (std::size_t i = 0; i < votes.size(); ++i) {
    if (is_missing(run.prior[i])) continue;
    const double centre =
        learner.trust * (centres.smooth[i] + learner.detail * (centres.own[i] - centres.smooth[i]));
    estimates.index[i] =
        index_of(learner, votes[i].outlook.shifted(centre - votes[i].outlook.mean), run.prior[i]);
  }
  return estimates;
}

/// Sets the trees' share, and then the detail or the trust, by least squares out of fold.
void weigh(std::span<const SiteHistory> sites, const std::vector<std::vector<Votes>>& votes,
           Learner& learner) {
  const Duration step = sites.front().observed.steps.step;
  const double repeats = std::max(8 / to_hours(step), 1.0);
  const auto each = [&](const auto& visit) {
    visit_pairs(sites, [&](auto site, auto r, auto i, double index) {
      const RunInputs& run = sites[site].runs[r];
      visit(site, r, i, target_of(learner, index, run.prior[i]), run.scale[i]);
    });
  };
  learn::Weight trees;
  each([&](auto site, auto r, auto i, double target, double weight) {
    const Committee::Vote& vote = votes[site][r][i];
    trees.add(vote.trees - vote.outlook.mean, target - vote.outlook.mean, weight);
  });
  double& tree_share = learner.committee.tree_share;
  tree_share = std::clamp(trees.value(tree_share, 0.1, repeats), 0.0, 1.0);

  std::vector<std::vector<Centres>> centres(sites.size());
  for (std::size_t site = 0; site < sites.size(); ++site) {
    for (const Votes& run : votes[site]) centres[site].emplace_back(run, step, tree_share);
  }
  learn::Weight detail;
  learn::Weight trust;
  each([&](auto site, auto r, auto i, double target, double weight) {
    const Centres& run = centres[site][r];
    detail.add(run.own[i] - run.smooth[i], target - run.smooth[i], weight);
    trust.add(run.own[i], target, weight);
  });
  if (learner.link == Link::kAngle) {
    learner.detail = std::clamp(detail.value(0.5, 0.2, 1), 0.0, 2.0);
  } else {
    learner.trust = std::clamp(trust.value(0.3, 0.3, repeats), 0.0, 1.1);
  }
}

}  // namespace

Estimates Learner::estimate(const RunInputs& run, std::size_t site) const {
  Estimates estimates = estimates_of(*this, run, votes_on(*this, committee, run, site));
  estimates.lacks_input = !is_absent(run.prior) && std::ranges::any_of(inputs, [&](auto input) {
    return is_absent(run.features.at(input));
  });
  return estimates;
}

std::size_t fold_at(Time time, Time first, Time last, std::size_t folds) {
  constexpr Duration kBlock = std::chrono::days{6};
  const Duration span = last - first + Duration{1};
  const auto count = static_cast<std::int64_t>(folds);
  const std::int64_t blocks = count * std::max<std::int64_t>(span / kBlock / count, 1);
  return std::max(time - first, Duration{0}) * blocks / span % count;
}

LearnerFit fit_learner(std::span<const SiteHistory> sites, Link link,
                       const learn::CommitteeOptions& options) {
  Learner learner{.link = link, .sites = sites.size(), .inputs = present_inputs(sites)};
  if (link == Link::kResidual) fit_line(sites, learner);
  Time first = kDistantFuture;
  Time last = kDistantPast;
  for (const SiteHistory& site : sites) {
    first = std::min(first, site.runs.front().issue_time);
    last = std::max(last, site.runs.back().issue_time);
  }
  const auto fold_of = [&](const RunInputs& run) {
    return fold_at(run.issue_time, first, last, options.folds);
  };

  // Plants age and weather models change, so an example counts half for each this much of age.
  constexpr Duration kHalfLife = std::chrono::days{365};
  double pairs = 0;
  visit_pairs(sites, [&](auto...) { ++pairs; });
  Random random(1);
  learn::Examples examples;
  std::vector<std::size_t> folds;
  std::vector<double> row;
  visit_pairs(sites, [&](auto site, auto r, auto step, double index) {
    if (random.uniform() * pairs > kMostExamples) return;
    const RunInputs& run = sites[site].runs[r];
    gather_inputs(learner, run, site, step, row);
    examples.add(
        row, target_of(learner, index, run.prior[step]),
        run.scale[step] * std::exp2(to_hours(run.issue_time - last) / to_hours(kHalfLife)));
    folds.push_back(fold_of(run));
  });
  auto committees = learn::fit_folds(examples, folds, options);
  if (committees.empty()) return {};

  std::vector<std::vector<Votes>> votes(sites.size());
  for (std::size_t site = 0; site < sites.size(); ++site) {
    const auto& runs = sites[site].runs;
    votes[site].resize(runs.size());
    parallel_for(runs.size(), [&](std::size_t r) {
      votes[site][r] = votes_on(learner, committees[fold_of(runs[r])], runs[r], site);
    });
  }
  weigh(sites, votes, learner);
  learner.committee = learn::merge(std::move(committees), learner.committee.tree_share);
  std::vector<std::vector<Estimates>> out_of_fold(sites.size());
  for (std::size_t site = 0; site < sites.size(); ++site) {
    for (std::size_t r = 0; r < votes[site].size(); ++r) {
      out_of_fold[site].push_back(estimates_of(learner, sites[site].runs[r], votes[site][r]));
    }
  }
  return {std::move(learner), std::move(out_of_fold)};
}

}  // namespace pampero::weather
