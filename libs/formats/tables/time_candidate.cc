#include "formats/tables/time_candidate.h"

#include <absl/strings/str_join.h>

#include <algorithm>

#include "formats/tables/numbers.h"
#include "formats/tables/stamps.h"
#include "formats/tables/title_facts.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

std::optional<Duration> period_length(std::string_view cell) {
  const auto period = split_period(cell);
  return period ? clock_difference(period->first, period->second) : std::nullopt;
}

}  // namespace

TimeCandidate::TimeCandidate(std::size_t column, std::string_view header,
                             std::span<const TextRow> rows)
    : column_(column), header_(header), words_(header_words(header)), rows_(rows) {}

bool TimeCandidate::says(std::string_view list) const {
  return is_called(list) ||
         std::ranges::any_of(words_, [&](const auto& word) { return is_among(word, list); });
}

bool TimeCandidate::is_called(std::string_view list) const {
  std::vector<std::string> words = header_words(header_.substr(0, header_.find_first_of("([")));
  if (words.size() > 1)
    std::erase_if(words, [](const auto& w) { return is_among(w, "utc gmt local"); });
  return is_among(absl::StrJoin(words, ""), list);
}

bool TimeCandidate::speaks_of_time() const {
  return says(
             "time timestamp datetime datatime date fecha fechahora data datahora hora horario "
             "tiempo tempo instante ts epoch unix unixtime utc gmt period periodo interval "
             "intervalo mtu dia day valid validtime start end inicio fin fim datum zeit "
             "zeitstempel "
             "zeitpunkt zeitraum uhrzeit stunde von bis heure horodatage periode ora tijd") ||
         is_called("from to desde hasta debut");
}

bool TimeCandidate::is_issue() const {
  return says(
      "issue issued issuetime run runtime init initialization initialisation reference "
      "reftime analysis base basetime cycle origin emision emissao corrida rodada");
}

bool TimeCandidate::is_start() const {
  return says(
             "start begin beginning starting from inicio inicial desde comienzo starttime "
             "von beginn anfang startzeit debut inizio dalle vanaf") ||
         is_called("de du da dal ab van");
}

bool TimeCandidate::is_end() const {
  return says("end ending to fin fim final hasta endtime until bis ende endzeit fine alle ate") ||
         is_called("a au al tot");
}

bool TimeCandidate::holds_dates() const {
  const bool is_named = speaks_of_time() || is_issue() || (header_.empty() && column_ == 0);
  return mostly([&](std::string_view cell) {
    const auto [with_point, with_comma] = read_number(cell);
    const auto period = split_period(cell);
    return (is_named || (!with_point && !with_comma)) &&
           (read_stamp(cell) || (period && read_stamp(period->first)));
  });
}

bool TimeCandidate::has_time_of_day() const {
  return std::ranges::any_of(rows_, [&](const TextRow& row) {
    const auto stamp = read_stamp(row.cell(column_));
    return stamp ? stamp->clock && stamp->clock->since_midnight != Duration{0}
                 : split_period(row.cell(column_)).has_value();
  });
}

bool TimeCandidate::holds_clocks() const {
  if (is_called("hour hours hr hh h hhmm hora horas horario time hourending he horamedicao "
                "deliveryhour oprhr stunde uhrzeit heure ora uur") ||
      (words_.size() == 1 && (is_start() || is_end()) && header_.size() > 1 && counts_to(24)) ||
      (says("hora hour time") && (is_start() || is_end())) ||
      (words_.size() == 1 && !zone_in_text(header_).empty())) {
    return !holds_dates();
  }
  return !says("sunrise sunset max min duration") && mostly([](std::string_view cell) {
    return cell.contains(':') && (read_clock(cell) || period_length(cell)) && !read_stamp(cell);
  });
}

bool TimeCandidate::tells_zone() const {
  return !zone_in_text(header_).empty() || mostly([](std::string_view cell) {
    const auto stamp = read_stamp(cell);
    return stamp && stamp->clock && stamp->clock->offset;
  });
}

std::optional<Duration> TimeCandidate::usual_period() const {
  const std::string_view first = rows_.front().cell(column_);
  const auto length = period_length(first);
  const bool could_be_offset = read_stamp(first) || read_clock(first);
  if (!length || !could_be_offset) return length;
  const auto same = std::ranges::count_if(rows_, [&](const TextRow& row) {
    return row.cell(column_) != first && period_length(row.cell(column_)) == length;
  });
  return first.contains(" - ") || (same > 0 && !first.contains('T')) ? length : std::nullopt;
}

bool TimeCandidate::is_named_end_of(const TimeCandidate& start) const {
  return start.is_start() && !start.is_end() && is_end() && !is_start() &&
         clock_difference(rows_[0].cell(start.column_), rows_[0].cell(column_));
}

bool TimeCandidate::is_evident_end_of(const TimeCandidate& start,
                                      std::span<const TextRow> rows) const {
  // The same moment in another zone may also be one row ahead.
  constexpr std::string_view kOtherTimes =
      "local locale lokal ortszeit solar received created updated modified published";
  const auto from = clock_in(rows[0].cell(start.column_));
  const auto to = clock_in(rows[0].cell(column_));
  if (!from || !to || from->offset != to->offset || says(kOtherTimes) != start.says(kOtherTimes) ||
      zone_in_text(header_) != zone_in_text(start.header_)) {
    return false;
  }
  int balance = 0;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const auto meets = [&](const TextRow& early, const TextRow& late) {
      const std::string_view begins = early.cell(start.column_);
      const auto length = clock_difference(begins, early.cell(column_));
      return early.cell(column_) == late.cell(start.column_) ||
             (length && *length < std::chrono::hours{12} &&
              length == clock_difference(begins, late.cell(start.column_)));
    };
    const TextRow& one = rows[i - 1];
    const TextRow& other = rows[i];
    if (one.cell(start.column_) == other.cell(start.column_)) continue;
    const auto length = clock_difference(one.cell(start.column_), one.cell(column_));
    const bool is_forward =
        length &&
        (*length <= std::chrono::hours{12} ||
         (*length == std::chrono::days{1} && one.cell(column_) == other.cell(start.column_)));
    balance += is_forward && (meets(one, other) || meets(other, one)) ? 1 : -1;
  }
  return balance > 0;
}

bool TimeCandidate::counts_to(int most) const {
  return !rows_.empty() && mostly([&](std::string_view cell) {
    return read_period_number(cell).value_or(most + 1) <= most;
  });
}

}  // namespace pampero::formats
