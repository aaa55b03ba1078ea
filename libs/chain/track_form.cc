#include "chain/track_form.h"

#include <bit>

#include "models/calibrator_state.h"

namespace pampero::chain {
namespace {

using models::check_stored_model;
using models::get_numbers;
using models::put_numbers;

void encode_blend(const blend::Blend& blend, v1::Track& stored) {
  put_numbers(stored.mutable_sources(), blend.sources);
  for (const auto& [key, cell] : blend.cells) {
    auto& added = *stored.add_cells();
    added.set_band(key.first);
    added.set_set(key.second);
    put_numbers(added.mutable_gram(), cell.sums.gram);
    put_numbers(added.mutable_moments(), cell.sums.moments);
    put_numbers(added.mutable_corrections(), cell.corrections);
    put_numbers(added.mutable_squares(), cell.squares);
    put_numbers(added.mutable_weights(), cell.weights);
    added.set_hours(cell.hours);
    added.set_last_trial(to_seconds(cell.last_trial));
  }
  for (const auto& trial : blend.trials) {
    auto& added = *stored.add_trials();
    added.set_valid_time(to_seconds(trial.valid_time));
    added.set_band(trial.band);
    added.set_hours(trial.hours);
    added.set_learned(trial.learned);
    added.set_set(trial.set);
    put_numbers(added.mutable_means(), trial.means);
    put_numbers(added.mutable_errors(), trial.errors);
  }
}

void restore_blend(const v1::Track& stored, blend::Blend& blend) {
  check_stored_model(stored.sources_size() >= std::ssize(blend.sources));
  blend.sources.assign(stored.sources().begin(), stored.sources().end());
  for (const auto& each : stored.cells()) {
    auto& cell =
        blend.cells.try_emplace({each.band(), each.set()}, std::popcount(each.set())).first->second;
    get_numbers(each.gram(), cell.sums.gram);
    get_numbers(each.moments(), cell.sums.moments);
    get_numbers(each.corrections(), cell.corrections);
    get_numbers(each.squares(), cell.squares);
    cell.weights.assign(each.weights().begin(), each.weights().end());
    cell.hours = each.hours();
    cell.last_trial = from_seconds(each.last_trial());
  }
  for (const auto& each : stored.trials()) {
    check_stored_model(each.means_size() == std::popcount(each.set()) &&
                       each.errors_size() == each.means_size());
    blend.trials.push_back({from_seconds(each.valid_time()), each.band(), each.hours(),
                            each.learned(), each.set(), models::to_vector(each.means()),
                            models::to_vector(each.errors())});
  }
}

void encode_chances(const blend::ChanceCalibrator& chances, v1::Track::Chances& stored) {
  put_numbers(stored.mutable_days(), chances.days);
  put_numbers(stored.mutable_surplus(), chances.surplus);
  for (const auto& [valid_time, chance] : chances.trials) {
    stored.add_valid_times(to_seconds(valid_time));
    stored.add_chances(chance);
  }
  stored.set_last_trial(to_seconds(chances.last_trial));
}

void restore_chances(const v1::Track::Chances& stored, blend::ChanceCalibrator& chances) {
  check_stored_model(stored.valid_times_size() == stored.chances_size());
  get_numbers(stored.days(), chances.days);
  get_numbers(stored.surplus(), chances.surplus);
  for (int i = 0; i < stored.chances_size(); ++i) {
    chances.trials.push_back({from_seconds(stored.valid_times(i)), stored.chances(i)});
  }
  chances.last_trial = from_seconds(stored.last_trial());
}

/// The places, among the three sources of format 1, of those in a set.
std::vector<int> places_in(std::uint32_t set) {
  std::vector<int> places;
  for (; set != 0; set &= set - 1) places.push_back(std::countr_zero(set));
  return places;
}

}  // namespace

v1::Track to_proto(const Track& track) {
  v1::Track stored;
  stored.set_format_version(kTrackFormat);
  stored.set_basis(track.basis);
  encode_blend(track.blend, stored);
  *stored.mutable_calibrator() = models::to_proto(track.calibrator);
  encode_chances(track.ramps_up, *stored.mutable_ramps_up());
  encode_chances(track.ramps_down, *stored.mutable_ramps_down());
  stored.set_plant_basis(track.plant_basis);
  for (const auto& [score, since, measured, expected] : track.plant.paths) {
    auto& added = *stored.add_paths();
    added.set_score(score);
    added.set_since(to_seconds(since));
    added.set_measured(measured);
    added.set_expected(expected);
  }
  for (const auto& [from, to, share] : track.plant.spells) {
    auto& added = *stored.add_spells();
    added.set_from(to_seconds(from));
    added.set_to(to_seconds(to));
    added.set_share(share);
  }
  stored.set_followed_until(to_seconds(track.plant.until));
  return stored;
}

void restore(const v1::Track& stored, Track& track) {
  check_stored_model(stored.paths_size() == std::ssize(track.plant.paths));
  track.basis = stored.basis();
  restore_blend(stored, track.blend);
  models::restore(stored.calibrator(), track.calibrator);
  restore_chances(stored.ramps_up(), track.ramps_up);
  restore_chances(stored.ramps_down(), track.ramps_down);
  track.plant_basis = stored.plant_basis();
  std::ranges::transform(
      stored.paths(), track.plant.paths.begin(), [](const v1::Track::Path& path) {
        return quality::PlantState::Path{path.score(), from_seconds(path.since()), path.measured(),
                                         path.expected()};
      });
  for (const auto& spell : stored.spells()) {
    track.plant.spells.push_back(
        {from_seconds(spell.from()), from_seconds(spell.to()), spell.share()});
  }
  track.plant.until = from_seconds(stored.followed_until());
}

void restore(const v1::BlendState& stored, blend::Blend& blend) {
  constexpr int kTerms = 4;  // The sources, and the bias.
  for (const auto& each : stored.cells()) {
    check_stored_model(each.gram_size() == kTerms * kTerms && each.moments_size() == kTerms &&
                       each.corrections_size() == kTerms && each.squares_size() == kTerms - 1);
    auto places = places_in(each.key() % 8);
    auto& cell =
        blend.cells.try_emplace({each.key() / 8, each.key() % 8}, places.size()).first->second;
    for (std::size_t i = 0; i < places.size(); ++i) cell.squares[i] = each.squares(places[i]);
    places.push_back(kTerms - 1);
    for (std::size_t i = 0; i < places.size(); ++i) {
      cell.sums.moments[i] = each.moments(places[i]);
      cell.corrections[i] = each.corrections(places[i]);
      for (std::size_t j = 0; j < places.size(); ++j) {
        cell.sums.gram[i * places.size() + j] = each.gram(places[i] * kTerms + places[j]);
      }
    }
    cell.hours = each.hours();
    cell.last_trial = from_seconds(each.last_trial_seconds());
  }
  for (const auto& each : stored.trials()) {
    check_stored_model(each.means_size() == kTerms - 1 && each.errors_size() == kTerms - 1);
    auto& trial =
        blend.trials.emplace_back(from_seconds(each.valid_seconds()), each.band(), each.hours());
    for (int source = 0; source < each.means_size(); ++source) {
      if (is_missing(each.means(source))) continue;
      trial.set |= 1U << source;
      trial.means.push_back(each.means(source));
      trial.errors.push_back(each.errors(source));
    }
  }
}

}  // namespace pampero::chain
