#include "services/gateway/web/fleet.h"

#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include <algorithm>

#include "formats/tables/words.h"
#include "service/codec.h"
#include "services/gateway/subjects.h"
#include "services/gateway/web/glance.h"

namespace pampero::gateway_service {
namespace {

/// A fallback ranks by its error: at night, every site that has only scans is on one.
std::pair<int, double> urgency_rank(const v1::PageSubject& subject) {
  const int group = subject.state() == "notice"                                  ? 0
                    : subject.state() == "stale" || subject.state() == "missing" ? 1
                                                                                 : 2;
  // A station's error is in W/m², and moves no power.
  const bool has_error = subject.has_recent_error() && subject.kind() != "station";
  return {group, has_error ? -subject.recent_error() : 1};
}

}  // namespace

std::shared_ptr<const Fleet::Survey> Fleet::take_survey(Time now) const {
  const auto began = Watch::now();
  auto ids = subjects_in(*config_, {.everything = true});
  std::ranges::stable_partition(ids,
                                [&](const auto& id) { return config_->find_site(id) == nullptr; });
  Survey survey{.time = now};
  for (const auto& id : ids) {
    if (is_closing_) break;
    v1::PageSubject subject = glance(*config_, *archive_, id, now);
    std::string text = formats::fold(
        fmt::format("{} {} {} {}", id, subject.kind(), subject.region(), subject.notice()));
    survey.rows.push_back({std::move(subject), std::move(text)});
  }
  std::ranges::stable_sort(survey.rows, {},
                           [](const Survey::Row& row) { return urgency_rank(row.subject); });
  for (std::size_t i = 0; i < survey.rows.size(); ++i) {
    survey.places[survey.rows[i].subject.id()] = i;
  }
  survey.ended = Watch::now();
  survey.took = survey.ended - began;
  return std::make_shared<const Survey>(std::move(survey));
}

std::shared_ptr<const Fleet::Survey> Fleet::recent_survey(Time now) {
  using namespace std::chrono_literals;
  constexpr int kRestFactor = 10;
  constexpr auto kUnnoticedWait = 50ms;
  const std::scoped_lock lock(mutex_);
  if (under_way_.valid() && under_way_.wait_for(0s) == std::future_status::ready) {
    kept_ = under_way_.get();
  }
  const auto is_older = [&](Watch::duration slack) {
    return !kept_ || Watch::now() - kept_->ended > kRestFactor * kept_->took + slack;
  };
  if (!is_older(0s)) return kept_;
  if (!under_way_.valid()) {
    under_way_ = std::async(std::launch::async, [this, now] { return take_survey(now); });
  }
  // One that nobody has asked for in a while would mislead.
  if (is_older(1min) || kept_->took < kUnnoticedWait) kept_ = under_way_.get();
  return kept_;
}

v1::PageOverview Fleet::overview(const Scope& scope, const FleetQuery& query, Time now) {
  const auto survey = recent_survey(now);
  const std::string folded = formats::fold(query.search);
  const std::vector<std::string> words = absl::StrSplit(folded, ' ', absl::SkipEmpty());
  v1::PageOverview view;
  *view.mutable_time() = service::to_proto(survey->time);
  for (const Survey::Row& row : survey->rows) {
    if (!scope.allows(row.subject.id())) continue;
    view.set_total(view.total() + 1);
    ++(*view.mutable_states())[row.subject.state()];
    const auto is_found = [&](const std::string& word) { return row.searched_text.contains(word); };
    if (!query.state.empty() && row.subject.state() != query.state) continue;
    if (!std::ranges::all_of(words, is_found)) continue;
    view.set_matches(view.matches() + 1);
    if (view.subjects_size() < query.most_rows) *view.add_subjects() = row.subject;
  }
  return view;
}

void Fleet::mark(v1::PageSky& map, Time now) {
  const auto survey = recent_survey(now);
  for (v1::PagePath& site : *map.mutable_sites()) {
    const v1::PageSubject& subject = survey->rows[survey->places.at(site.name())].subject;
    site.set_kind(subject.kind());
    site.set_state(subject.state());
  }
}

}  // namespace pampero::gateway_service
