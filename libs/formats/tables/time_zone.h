#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "core/time.h"

namespace pampero::formats {

/// What a clock on the wall shows, counted as if it were UTC.
using WallTime = std::chrono::local_seconds;

/// A civil time zone, or a fixed offset from UTC.
class TimeZone {
 public:
  /// The instants at which clocks show one reading. They differ in the hour that comes twice.
  struct Instants {
    Time first;
    Time second;
    /// The clocks jumped over the reading; both instants are then that of the jump.
    bool skipped = false;
    /// It is the very reading that they jumped from, which a meter may use to end an interval.
    bool starts_jump = false;
  };

  /// "Europe/Madrid", "UTC", "UTC-3" or "+05:30". Nothing for any other text.
  [[nodiscard]] static std::optional<TimeZone> find(std::string_view name);
  /// The same, but throws InputError.
  [[nodiscard]] static TimeZone named(std::string_view name);

  [[nodiscard]] const std::string& name() const;
  [[nodiscard]] Instants instants(WallTime wall) const;
  /// What the zone's clocks are ahead of UTC.
  [[nodiscard]] Duration offset(Time time) const;

 private:
  struct Rules;
  explicit TimeZone(std::shared_ptr<const Rules> rules) : rules_(std::move(rules)) {}

  std::shared_ptr<const Rules> rules_;
};

/// Reads "Z", "+01", "-0300", "+05:30", "UTC", "GMT-3", and abbreviations such as "CEST" that
/// stand for one offset the world over.
[[nodiscard]] std::optional<Duration> read_utc_offset(std::string_view text);

/// The zone with daylight saving that a European abbreviation belongs to: "CET" for "CEST" or
/// "CET/CEST". Empty for any other text.
[[nodiscard]] std::string_view civil_zone_of(std::string_view text);

/// "+05:30".
[[nodiscard]] std::string format_utc_offset(Duration offset);

}  // namespace pampero::formats
