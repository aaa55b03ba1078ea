#include "sources/weather/cache.h"

#include <fmt/chrono.h>
#include <nlohmann/json.hpp>
#include <spdlog/spdlog.h>
#include <zlib.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <fstream>
#include <map>
#include <tuple>

#include "formats/output/output_file.h"

namespace pampero::sources {
namespace {

using Cbor = nlohmann::json;

constexpr int kCacheVersion = 1;
static_assert(std::endian::native == std::endian::little, "the cache holds numbers as they are");

template <typename Number>
Cbor pack_numbers(const std::vector<double>& values) {
  const std::vector<Number> numbers(values.begin(), values.end());
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(numbers.data());
  return Cbor::binary(std::vector<std::uint8_t>(bytes, bytes + numbers.size() * sizeof(Number)));
}

template <typename Number>
std::vector<double> unpack_numbers(const Cbor& packed) {
  const auto& bytes = packed.get_binary();
  std::vector<Number> numbers(bytes.size() / sizeof(Number));
  if (!numbers.empty()) std::memcpy(numbers.data(), bytes.data(), numbers.size() * sizeof(Number));
  return {numbers.begin(), numbers.end()};
}

std::vector<double> coordinates_of(const std::vector<Location>& places) {
  std::vector<double> all;
  for (const Location& place : places) all.insert(all.end(), {place.latitude, place.longitude});
  return all;
}

std::string encode_samples(const WeatherSamples& samples) {
  Cbor file{{"version", kCacheVersion}, {"lead", samples.lead.count()}, {"uses", samples.uses}};
  file["places"] = pack_numbers<double>(coordinates_of(samples.places));
  Cbor& fields = file["fields"] = Cbor::array();
  for (const formats::ModelField& field : samples.fields) {
    fields.push_back(
        Cbor::array({field.column, static_cast<int>(field.kind), to_seconds(field.from),
                     to_seconds(field.to), pack_numbers<float>(field.values)}));
  }
  std::string bytes;
  Cbor::to_cbor(file, bytes);
  return bytes;
}

/// The size and checksum of the contents, which show any damage.
std::string file_name_of(std::string_view bytes) {
  return fmt::format("{}-{:08x}.cbor", bytes.size(),
                     crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

std::optional<WeatherSamples> read_samples(const std::filesystem::path& path) {
  std::error_code error;
  const auto size = std::filesystem::file_size(path, error);
  if (error || path.extension() != ".cbor") return std::nullopt;
  std::string bytes(size, '\0');
  std::ifstream(path, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(size));
  if (path.filename() != file_name_of(bytes)) return std::nullopt;
  try {
    const Cbor file = Cbor::from_cbor(bytes);
    if (file.at("version") != kCacheVersion) return std::nullopt;
    WeatherSamples samples{.lead = Duration{file.at("lead").get<std::int64_t>()},
                           .uses = file.at("uses").get<WeatherUses>()};
    const std::vector<double> coordinates = unpack_numbers<double>(file.at("places"));
    for (std::size_t i = 0; i + 1 < coordinates.size(); i += 2) {
      samples.places.push_back({coordinates[i], coordinates[i + 1]});
    }
    for (const Cbor& field : file.at("fields")) {
      samples.fields.push_back({.column = field.at(0).get<std::string>(),
                                .kind = field.at(1).get<formats::ModelField::Kind>(),
                                .from = from_seconds(field.at(2).get<std::int64_t>()),
                                .to = from_seconds(field.at(3).get<std::int64_t>()),
                                .values = unpack_numbers<float>(field.at(4))});
      if (samples.fields.back().values.size() != samples.places.size()) return std::nullopt;
    }
    return samples;
  } catch (const Cbor::exception&) {
    return std::nullopt;
  }
}

std::vector<std::filesystem::path> entries_in(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> paths;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error); !error && entry != end(entry);
       entry.increment(error)) {
    paths.push_back(entry->path());
  }
  std::ranges::sort(paths);
  return paths;
}

}  // namespace

std::vector<std::optional<std::size_t>> WeatherSamples::find(
    std::span<const Location> wanted) const {
  const auto key = [](const Location& place) { return std::pair(place.latitude, place.longitude); };
  std::vector<std::optional<std::size_t>> found(wanted.size());
  if (std::ranges::equal(wanted, places, {}, key, key)) {
    for (std::size_t i = 0; i < found.size(); ++i) found[i] = i;
    return found;
  }
  std::map<std::pair<double, double>, std::size_t> known;
  for (std::size_t i = 0; i < places.size(); ++i) known[key(places[i])] = i;
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (const auto at = known.find(key(wanted[i])); at != known.end()) found[i] = at->second;
  }
  return found;
}

std::vector<formats::ModelField> fields_at(std::span<const WeatherSamples* const> parts,
                                           std::span<const Location> places) {
  std::vector<formats::ModelField> fields;
  std::map<std::tuple<std::string, formats::ModelField::Kind, Time, Time>, std::size_t> known;
  for (const WeatherSamples* part : parts) {
    const auto found = part->find(places);
    for (const formats::ModelField& field : part->fields) {
      const auto [entry, is_new] =
          known.try_emplace({field.column, field.kind, field.from, field.to}, fields.size());
      if (is_new) {
        fields.push_back(
            {field.column, field.kind, field.from, field.to, std::vector(places.size(), kMissing)});
      }
      std::vector<double>& values = fields[entry->second].values;
      for (std::size_t i = 0; i < places.size(); ++i) {
        if (found[i]) values[i] = field.values[*found[i]];
      }
    }
  }
  return fields;
}

std::filesystem::path WeatherCache::folder_of(Time issue_time) const {
  return folder_ / fmt::format("{:%Y%m%dT%H}", fmt::gmtime(to_seconds(issue_time)));
}

std::deque<WeatherSamples>& WeatherCache::held(Time issue_time) {
  constexpr std::size_t kRunsHeld = 3;
  if (!held_.empty() && held_.back().first == issue_time) return held_.back().second;
  std::deque<WeatherSamples> parts;
  const auto known =
      std::ranges::find(held_, issue_time, [](const auto& run) { return run.first; });
  if (known != held_.end()) {
    parts = std::move(known->second);
    held_.erase(known);
  } else {
    for (const auto& file : entries_in(folder_of(issue_time))) {
      if (auto samples = read_samples(file)) parts.push_back(*std::move(samples));
    }
  }
  std::erase_if(held_, [](const auto& run) { return run.second.empty(); });
  if (held_.size() >= kRunsHeld) held_.pop_front();
  return held_.emplace_back(issue_time, std::move(parts)).second;
}

const std::deque<WeatherSamples>& WeatherCache::parts(Time issue_time) { return held(issue_time); }

void WeatherCache::add(Time issue_time, WeatherSamples samples) {
  // So that the next command, which reads the file, gets the same forecast as this one.
  for (formats::ModelField& field : samples.fields) {
    for (double& value : field.values) value = static_cast<float>(value);
  }
  const std::string bytes = encode_samples(samples);
  held(issue_time).push_back(std::move(samples));
  write(folder_of(issue_time) / file_name_of(bytes), bytes);
}

void WeatherCache::write(const std::filesystem::path& file, std::string_view bytes) {
  try {
    formats::write_file(file, bytes);
  } catch (const std::runtime_error& error) {
    if (std::exchange(has_warned_, true)) return;
    spdlog::warn(
        "{}; weather will be fetched again next time, unless cache names a folder that can be "
        "written",
        error.what());
  }
}

void WeatherCache::mark_absent(Time issue_time) { write(folder_of(issue_time) / "absent", ""); }

bool WeatherCache::is_marked_absent(Time issue_time) const {
  std::error_code unmarked;
  const auto marked = std::filesystem::last_write_time(folder_of(issue_time) / "absent", unmarked);
  return !unmarked && std::filesystem::file_time_type::clock::now() - marked < std::chrono::days{1};
}

void WeatherCache::drop_before(Time issue_time) const {
  const std::string first = folder_of(issue_time).filename();
  for (const auto& run : entries_in(folder_)) {
    const std::string name = run.filename();
    const bool is_run = name.size() == first.size() && name.starts_with("20") && name[8] == 'T';
    std::error_code gone;
    if (is_run && name < first) std::filesystem::remove_all(run, gone);
  }
}

}  // namespace pampero::sources
