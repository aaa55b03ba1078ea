#include "formats/exports/a69.h"

#include <fmt/core.h>
#include <pugixml.hpp>

#include <algorithm>
#include <array>
#include <map>
#include <sstream>

#include "core/error.h"
#include "core/missing.h"
#include "core/random.h"

namespace pampero::formats {
namespace {

/// By the order of Production and MarketProcess.
constexpr std::array kPsrTypes{"B16", "B19", "B18"};
constexpr std::array kProcessTypes{"A01", "A40", "A18"};

/// Over the periods that both have.
Schedule add_schedules(const Schedule& a, const Schedule& b) {
  require(a.resolution == b.resolution, "schedules that are added have one resolution");
  require(a.levels.empty() && b.levels.empty(), "quantiles are never added up");
  Schedule sum{.start = std::max(a.start, b.start), .resolution = a.resolution};
  for (Time time = sum.start; time < std::min(a.end(), b.end()); time += sum.resolution) {
    sum.power_mw.push_back(a.power_mw[(time - a.start) / a.resolution] +
                           b.power_mw[(time - b.start) / b.resolution]);
  }
  return sum;
}

std::map<Production, Schedule> sum_by_production(std::span<const PlantSchedule> plants) {
  std::map<Production, Schedule> sums;
  for (const auto& [production, schedule] : plants) {
    const auto [sum, is_first] = sums.try_emplace(production, schedule);
    if (!is_first) sum->second = add_schedules(sum->second, schedule);
    if (std::ranges::all_of(sum->second.power_mw, is_missing)) {
      throw InputError(
          "the plants' forecasts share no period, so they have no sum; choose fewer sites");
    }
  }
  return sums;
}

pugi::xml_node add_element(pugi::xml_node parent, const char* name, const std::string& text) {
  pugi::xml_node element = parent.append_child(name);
  element.text().set(text.c_str());
  return element;
}

void add_eic(pugi::xml_node parent, const char* name, const std::string& code) {
  add_element(parent, name, code).append_attribute("codingScheme") = "A01";
}

void add_interval(pugi::xml_node parent, const char* name, Time start, Time end) {
  const auto to_minute = [](Time time) { return format_time(time).substr(0, 16) + "Z"; };
  const pugi::xml_node interval = parent.append_child(name);
  add_element(interval, "start", to_minute(start));
  add_element(interval, "end", to_minute(end));
}

void add_header(pugi::xml_node root, const A69Options& options, Time start, Time end) {
  const MarketParties& parties = options.parties;
  const std::string process = kProcessTypes.at(static_cast<std::size_t>(options.process));
  const std::string subject = parties.sender + parties.receiver + parties.bidding_zone + process +
                              format_time(start) + format_time(end);
  root.append_attribute("xmlns") = "urn:iec62325.351:tc57wg16:451-6:generationloaddocument:3:0";
  add_element(root, "mRID", fmt::format("pampero-{:016x}", stable_hash(subject)));
  add_element(root, "revisionNumber", std::to_string(options.revision));
  add_element(root, "type", "A69");
  add_element(root, "process.processType", process);
  add_eic(root, "sender_MarketParticipant.mRID", parties.sender);
  add_element(root, "sender_MarketParticipant.marketRole.type", parties.sender_role);
  add_eic(root, "receiver_MarketParticipant.mRID", parties.receiver);
  add_element(root, "receiver_MarketParticipant.marketRole.type", parties.receiver_role);
  add_element(root, "createdDateTime", format_time(options.created));
  add_interval(root, "time_Period.timeInterval", start, end);
}

pugi::xml_node add_series(pugi::xml_node root, int number, Production production,
                          const std::string& zone) {
  pugi::xml_node series = root.append_child("TimeSeries");
  add_element(series, "mRID", std::to_string(number));
  add_element(series, "businessType", production == Production::kSolar ? "A94" : "A93");
  add_element(series, "objectAggregation", "A08");
  add_eic(series, "inBiddingZone_Domain.mRID", zone);
  add_element(series, "quantity_Measure_Unit.name", "MAW");
  add_element(series, "curveType", "A01");
  add_element(series.append_child("MktPSRType"), "psrType",
              kPsrTypes.at(static_cast<std::size_t>(production)));
  return series;
}

void add_period(pugi::xml_node series, const Schedule& schedule, std::size_t begin,
                std::size_t end) {
  pugi::xml_node period = series.append_child("Period");
  add_interval(period, "timeInterval", schedule.start_of(begin), schedule.start_of(end));
  add_element(period, "resolution", fmt::format("PT{}M", to_minutes(schedule.resolution)));
  for (std::size_t i = begin; i < end; ++i) {
    const pugi::xml_node point = period.append_child("Point");
    add_element(point, "position", std::to_string(i - begin + 1));
    add_element(point, "quantity", format_quantity(schedule.power_mw[i]));
  }
}

}  // namespace

std::string to_a69(std::span<const PlantSchedule> plants, const A69Options& options) {
  require(!plants.empty(), "a document needs a schedule");
  check_parties(options.parties);
  if (options.revision < 1 || options.revision > 999)
    throw InputError("a revision is from 1 to 999");
  if (plants.front().schedule.resolution > std::chrono::hours{1})
    throw InputError("an A69 document's resolution is 15m, 30m or 60m");
  const auto sums = sum_by_production(plants);
  Time start = kDistantFuture;
  Time end = kDistantPast;
  for (const auto& [production, sum] : sums) {
    start = std::min(start, sum.start);
    end = std::max(end, sum.end());
  }

  pugi::xml_document document;
  pugi::xml_node declaration = document.append_child(pugi::node_declaration);
  declaration.append_attribute("version") = "1.0";
  declaration.append_attribute("encoding") = "UTF-8";
  const pugi::xml_node root = document.append_child("GL_MarketDocument");
  add_header(root, options, start, end);
  int series_count = 0;
  for (const auto& [production, sum] : sums) {
    const std::vector<double>& power = sum.power_mw;
    for (auto first = power.begin();
         (first = std::find_if_not(first, power.end(), is_missing)) != power.end();) {
      const auto gap = std::find_if(first, power.end(), is_missing);
      add_period(add_series(root, ++series_count, production, options.parties.bidding_zone), sum,
                 first - power.begin(), gap - power.begin());
      first = gap;
    }
  }
  std::ostringstream text;
  document.save(text, "  ");
  return text.str();
}

}  // namespace pampero::formats
