#pragma once

#include <map>
#include <memory>
#include <span>
#include <string>

namespace pampero::live {

struct Counter {
  const char* name;
  const char* help;
};
struct Gauge {
  const char* name;
  const char* help;
};
struct Histogram {
  const char* name;
  const char* help;
  std::span<const double> buckets;
};

/// Their values come from small sets: a service, a topic or a region, never a site or a user.
using Labels = std::map<std::string, std::string>;

/// A process's Prometheus metrics; metric_names.h lists them. It may be used from any thread.
class Metrics {
 public:
  Metrics();
  ~Metrics();

  /// Adding 0 makes a series known, so that an alert sees its first increase.
  void add(const Counter& counter, const Labels& labels, double amount = 1);
  void set(const Gauge& gauge, const Labels& labels, double value);
  void observe(const Histogram& histogram, const Labels& labels, double value);

  /// In Prometheus's text format.
  [[nodiscard]] std::string render() const;

 private:
  struct Families;
  std::unique_ptr<Families> families_;
};

}  // namespace pampero::live
