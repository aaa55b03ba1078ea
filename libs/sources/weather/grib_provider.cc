#include <spdlog/spdlog.h>

#include <algorithm>
#include <deque>
#include <future>
#include <set>

#include "formats/weather/grib_message.h"
#include "formats/weather/grib_sampler.h"
#include "sources/weather/grib_index.h"
#include "sources/weather/provider.h"

namespace pampero::sources {
namespace {

/// One step's file, with the messages that are needed.
struct StepFile {
  Duration step{0};
  std::string url;
  IndexChoice choice;
  FetchedRanges fetched;
};

class GribProvider final : public WeatherProvider {
 public:
  GribProvider(const config::FetchedWeather& source, RunRequest everyone, WeatherCache& cache,
               const HttpOptions& options)
      : source_(source), everyone_(std::move(everyone)), cache_(cache), sampler_(everyone_.places) {
    for (std::size_t i = 0; i < kConnections; ++i) clients_.emplace_back(options);
    if (source.endpoint.empty()) {
      roots_ = {bucket_address(source.provider)};
    } else {
      roots_ = {source.endpoint, fmt::format("{}/{}", source.endpoint, bucket_of(source.provider))};
    }
  }

  /// The first steps come well before the run is whole.
  Time newest_start(Time now, const std::stop_token& /*stop*/) override {
    return now - source_.delay / 2;
  }

  std::size_t parts_lacking(const RunRequest& request) override {
    return steps_lacking(request).size();
  }

  void download(const RunRequest& request, DownloadProgress& progress,
                const std::stop_token& stop) override {
    const std::vector<Duration> steps = steps_lacking(request);
    if (steps.empty()) return;
    const Time issue = request.issue_time;
    // The first goes alone: it shows whether the run is there, and how large it is.
    StepFile first = find_first(issue, steps.front(), stop);
    progress.expect(first.choice.bytes);
    first.fetched = fetch_ranges(clients_.front(), first.url, first.choice.ranges, stop);
    keep(issue, std::move(first), progress);

    std::deque<std::future<StepFile>> under_way;
    for (std::size_t next = 1; next < steps.size() || !under_way.empty();) {
      for (; next < steps.size() && under_way.size() < kConnections; ++next) {
        under_way.push_back(std::async(std::launch::async, [&, next] {
          HttpClient& client = clients_[next % kConnections];
          StepFile file = read_index(client, roots_.front(), issue, steps[next], stop);
          file.fetched = fetch_ranges(client, file.url, file.choice.ranges, stop);
          return file;
        }));
      }
      keep(issue, under_way.front().get(), progress);
      under_way.pop_front();
    }
  }

  /// It stops at a step that is lacking, since sums need their neighbours.
  std::vector<formats::ModelField> kept(const RunRequest& request) override {
    std::vector<const WeatherSamples*> parts;
    for (const Duration step : steps_of_run(source_.provider, request.issue_time, request.reach)) {
      const WeatherSamples* part = kept_step(request, step);
      if (part == nullptr) break;
      parts.push_back(part);
    }
    return fields_at(parts, request.places);
  }

 private:
  /// A request takes far longer to be answered than a message to be decoded.
  static constexpr std::size_t kConnections = 4;

  const WeatherSamples* kept_step(const RunRequest& request, Duration step) {
    for (const WeatherSamples& part : cache_.parts(request.issue_time)) {
      if (part.lead == step && (request.uses & ~part.uses) == 0 &&
          std::ranges::all_of(part.find(request.places), &std::optional<std::size_t>::has_value)) {
        return &part;
      }
    }
    return nullptr;
  }

  std::vector<Duration> steps_lacking(const RunRequest& request) {
    auto steps = steps_of_run(source_.provider, request.issue_time, request.reach);
    std::erase_if(steps, [&](Duration step) { return kept_step(request, step) != nullptr; });
    return steps;
  }

  /// A mirror has the keys below its address, or as S3 does, below the bucket's name there.
  StepFile find_first(Time issue, Duration step, const std::stop_token& stop) {
    std::exception_ptr absence;
    for (const std::string& root : roots_) {
      try {
        StepFile file = read_index(clients_.front(), root, issue, step, stop);
        roots_ = {root};
        return file;
      } catch (const NotThere&) {
        if (!absence) absence = std::current_exception();
      }
    }
    std::rethrow_exception(absence);
  }

  StepFile read_index(HttpClient& client, const std::string& root, Time issue, Duration step,
                      const std::stop_token& stop) const {
    constexpr std::size_t kLargestIndex = 16 << 20;
    const GribKeys keys = keys_of_step(source_.provider, issue, step);
    const std::string url = fmt::format("{}/{}", root, keys.index);
    StepFile file{.step = step, .url = fmt::format("{}/{}", root, keys.data)};
    client.with_retries(stop, [&] {
      std::string index;
      const HttpReply reply = client.get({url}, stop, index, kLargestIndex);
      reply.throw_if_busy(url);
      const std::string refusal = fmt::format("{}: HTTP {}", url, reply.status);
      // A bucket that may not be listed answers 403 for a key that it lacks.
      if (reply.status == 404 || reply.status == 403) throw NotThere(refusal);
      if (!reply.is_ok()) throw InputError(refusal + "; check the endpoint");
      try {
        file.choice = choose_messages(source_.provider, index, everyone_.uses);
      } catch (const Unavailable& error) {
        throw Unavailable(fmt::format("{}: {}", url, error.what()));
      }
    });
    // In a new run, the index is still being written. An old run is from before the field was.
    const bool is_new = std::chrono::system_clock::now() - issue < std::chrono::days{1};
    if (file.choice.ranges.empty() || (is_new && !file.choice.lacking.empty())) {
      throw NotThere(fmt::format("{}: it lists no {}", url, file.choice.lacking));
    }
    return file;
  }

  void keep(Time issue, StepFile file, DownloadProgress& progress) {
    if (file.fetched.ignores_range) {
      warn_once("its server ignores byte ranges, so whole files are downloaded");
    }
    if (!file.choice.lacking.empty()) {
      warn_once(fmt::format("some of its past runs have no {}", file.choice.lacking));
    }
    WeatherSamples samples{.lead = file.step, .uses = everyone_.uses, .places = everyone_.places};
    std::uint64_t bytes = 0;
    for (std::string& piece : file.fetched.pieces) {
      bytes += piece.size();
      sample(std::move(piece), file.url, issue, samples);
    }
    formats::turn_winds(samples.fields);
    cache_.add(issue, std::move(samples));
    progress.advance(bytes);
  }

  void sample(std::string piece, const std::string& url, Time issue, WeatherSamples& samples) {
    if (!piece.starts_with("GRIB") || !piece.ends_with("7777")) {
      throw Unavailable(fmt::format("{}: its index does not fit the file", url));
    }
    try {
      formats::for_each_grib_message(
          {url, std::make_shared<const std::string>(std::move(piece))},
          [&](const formats::GribMessage& message) {
            auto field = sampler_.sample(message);
            if (!field) return;
            if (message.issue_time() != issue || field->to != issue + samples.lead) {
              throw InputError(fmt::format("it holds {} of the run of {}", format_time(field->to),
                                           format_time(message.issue_time())));
            }
            samples.fields.push_back(*std::move(field));
          });
    } catch (const InputError& error) {
      // Another run may well be sound.
      throw Unavailable(fmt::format("{}: {}", url, error.what()));
    }
  }

  void warn_once(const std::string& text) {
    if (warned_.insert(text).second) spdlog::warn("{}: {}", source_.name, text);
  }

  const config::FetchedWeather& source_;
  RunRequest everyone_;
  WeatherCache& cache_;
  formats::GribSampler sampler_;
  std::deque<HttpClient> clients_;
  /// Where the keys may be; one, once a file has been found.
  std::vector<std::string> roots_;
  std::set<std::string> warned_;
};

}  // namespace

std::unique_ptr<WeatherProvider> make_grib_provider(const config::FetchedWeather& source,
                                                    RunRequest everyone, WeatherCache& cache,
                                                    const HttpOptions& options) {
  return std::make_unique<GribProvider>(source, std::move(everyone), cache, options);
}

}  // namespace pampero::sources
