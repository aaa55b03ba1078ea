#include "live/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>

#include <mutex>

namespace pampero::live {

struct Metrics::Families {
  template <typename Kind>
  using ByName = std::map<std::string_view, prometheus::Family<Kind>*>;

  template <typename Kind>
  prometheus::Family<Kind>& find(ByName<Kind>& known, prometheus::detail::Builder<Kind> builder,
                                 const auto& metric) {
    const std::scoped_lock lock(mutex);
    auto& family = known[metric.name];
    if (family == nullptr) family = &builder.Name(metric.name).Help(metric.help).Register(registry);
    return *family;
  }

  prometheus::Registry registry;
  std::mutex mutex;
  ByName<prometheus::Counter> counters;
  ByName<prometheus::Gauge> gauges;
  ByName<prometheus::Histogram> histograms;
};

Metrics::Metrics() : families_(std::make_unique<Families>()) {}
Metrics::~Metrics() = default;

void Metrics::add(const Counter& counter, const Labels& labels, double amount) {
  families_->find(families_->counters, prometheus::BuildCounter(), counter)
      .Add(labels)
      .Increment(amount);
}

void Metrics::set(const Gauge& gauge, const Labels& labels, double value) {
  families_->find(families_->gauges, prometheus::BuildGauge(), gauge).Add(labels).Set(value);
}

void Metrics::observe(const Histogram& histogram, const Labels& labels, double value) {
  families_->find(families_->histograms, prometheus::BuildHistogram(), histogram)
      .Add(labels, std::vector(histogram.buckets.begin(), histogram.buckets.end()))
      .Observe(value);
}

std::string Metrics::render() const {
  return prometheus::TextSerializer().Serialize(families_->registry.Collect());
}

}  // namespace pampero::live
