#pragma once

#include <map>
#include <span>
#include <string>

#include "formats/scans/read_scan.h"
#include "nowcast/options.h"

namespace pampero::bench_nowcast {

inline constexpr Duration kStep = std::chrono::minutes{10};

struct Errors {
  double pairs = 0;
  double squares = 0;
  double in_80_percent = 0;

  Errors& operator+=(const Errors& other) {
    pairs += other.pairs;
    squares += other.squares;
    in_80_percent += other.in_80_percent;
    return *this;
  }
};

/// Starts a region afresh on scans that are kStep apart, and forecasts a lattice of sites in the
/// middle of them for four hours. Gives the errors of reflectance by lead, of the runs from an hour
/// after the first scan, against the later scans where the sun is over 10° high.
[[nodiscard]] std::map<Duration, Errors> try_method(std::span<const formats::Scan> scans,
                                                    const std::string& method,
                                                    nowcast::Misjudgement misjudgement = {});

}  // namespace pampero::bench_nowcast
