#include "config/section.h"

#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/error.h"

namespace pampero::config {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const std::size_t replaced = diagonal + (absl::ascii_tolower(letter) == b[j] ? 0 : 1);
      diagonal = std::exchange(row[j + 1], std::min({replaced, row[j] + 1, row[j + 1] + 1}));
    }
  }
  return row.back();
}

/// A key that only lacks its ending ("tilt" for "tilt_deg") is nearer than any misspelling.
std::size_t key_distance(std::string_view given, std::string_view known) {
  return known.starts_with(given) ? 0 : edit_distance(given, known);
}

/// Whether a column's name is a slip for a key, or the key with no unit or another.
bool resembles(std::string_view given, std::string_view known) {
  const std::size_t slips = known.size() > 6 ? 2 : known.size() > 3 ? 1 : 0;
  const std::string_view stem = known.substr(0, known.rfind('_'));
  const bool has_unit = stem != known && known.size() - stem.size() <= 4;
  return edit_distance(given, known) <= slips || std::ranges::is_permutation(given, known) ||
         (has_unit && (given == stem || given.starts_with(known) ||
                       (given.starts_with(stem) && given.size() - stem.size() <= 5 &&
                        given[stem.size()] == '_')));
}

std::string describe(Bounds bounds) {
  const Bounds none;
  if (bounds.high == none.high) return fmt::format("at least {}", bounds.low);
  if (bounds.low == none.low) return fmt::format("at most {}", bounds.high);
  return fmt::format("between {} and {}", bounds.low, bounds.high);
}

std::vector<const Node*> items_of(const Node* node) {
  if (node == nullptr) return {};
  if (node->kind != Node::Kind::kList) return {node};
  std::vector<const Node*> items;
  items.reserve(node->children.size());
  for (const Node& item : node->children) items.push_back(&item);
  return items;
}

}  // namespace

Section::Section(const Node& node, std::filesystem::path folder)
    : node_(&node), folder_(std::move(folder)) {
  if (node.kind != Node::Kind::kMap) {
    throw InputError(fmt::format("{}: {}expected lines of \"key: value\"", node.place,
                                 node.key.empty() ? "" : node.key + ": "));
  }
}

const Node* Section::child(std::string_view key) const {
  const auto found = std::ranges::find(node_->children, key, &Node::key);
  return found == node_->children.end() ? nullptr : &*found;
}

const Node* Section::ask(std::string_view key) {
  known_.emplace(key);
  const Node* node = child(key);
  if (node != nullptr && !node->fault.empty()) throw InputError(node->fault);
  return node;
}

bool Section::has(std::string_view key) { return ask(key) != nullptr; }

bool Section::is_section(std::string_view key) {
  return has(key) && child(key)->kind == Node::Kind::kMap;
}

bool Section::is_list(std::string_view key) {
  return has(key) && child(key)->kind == Node::Kind::kList;
}

std::optional<std::string> Section::text(std::string_view key) {
  const Node* node = ask(key);
  if (node == nullptr) return std::nullopt;
  if (node->kind != Node::Kind::kScalar) fail(key, "expected a single value");
  if (node->text.empty()) fail(key, "it has no value; give one, or remove the key");
  return node->text;
}

std::optional<std::string> Section::choice(std::string_view key,
                                           const std::vector<std::string_view>& choices) {
  const auto given = text(key);
  if (!given) return std::nullopt;
  std::string lower = absl::AsciiStrToLower(*given);
  if (std::ranges::find(choices, lower) == choices.end()) {
    fail(key, fmt::format("\"{}\" is not one of {}", *given, fmt::join(choices, ", ")));
  }
  return lower;
}

double Section::to_number(std::string_view key, const std::string& text, Bounds bounds) const {
  double value = 0;
  if (!absl::SimpleAtod(text, &value) || !std::isfinite(value)) {
    fail(key, fmt::format("\"{}\" is not a number{}", text,
                          text.contains(',') ? "; write it with a decimal point" : ""));
  }
  if (value < bounds.low || value > bounds.high) {
    fail(key, fmt::format("{} is not {}", text, describe(bounds)));
  }
  return value;
}

std::optional<double> Section::number(std::string_view key, Bounds bounds) {
  const auto given = text(key);
  if (!given) return std::nullopt;
  return to_number(key, *given, bounds);
}

std::optional<int> Section::integer(std::string_view key, Bounds bounds) {
  const auto value = number(key, bounds);
  if (!value) return std::nullopt;
  if (*value != std::floor(*value) || std::abs(*value) > std::numeric_limits<int>::max()) {
    fail(key, fmt::format("{} is not a whole number of a usable size", *value));
  }
  return static_cast<int>(*value);
}

std::optional<bool> Section::flag(std::string_view key) {
  const auto given = choice(key, {"true", "false", "yes", "no"});
  if (!given) return std::nullopt;
  return *given == "true" || *given == "yes";
}

std::optional<Duration> Section::duration(std::string_view key, Duration least, Duration most) {
  const auto given = text(key);
  if (!given) return std::nullopt;
  const auto value = parse_duration(*given);
  if (!value) fail(key, fmt::format("\"{}\" is not a duration such as 30s, 10m, 4h or 7d", *given));
  if (*value < least) fail(key, fmt::format("{} is less than {}", *given, format_duration(least)));
  if (*value > most) fail(key, fmt::format("{} is more than {}", *given, format_duration(most)));
  return value;
}

std::optional<Time> Section::time(std::string_view key) {
  const auto given = text(key);
  if (!given) return std::nullopt;
  const auto value = parse_time(*given);
  if (!value) fail(key, fmt::format("\"{}\" is not a time such as 2020-04-01T12:30:00Z", *given));
  return value;
}

std::optional<std::filesystem::path> Section::path(std::string_view key) {
  const auto given = text(key);
  if (!given) return std::nullopt;
  return folder_ / *given;
}

std::optional<std::string> Section::address(std::string_view key) {
  auto given = text(key);
  if (!given) return std::nullopt;
  if ((!given->starts_with("https://") && !given->starts_with("http://")) ||
      given->find_first_of("@?# ") != std::string::npos) {
    fail(key, "must be an http:// or https:// address, with no password or query");
  }
  while (given->ends_with('/')) given->pop_back();
  return given;
}

std::vector<std::string> Section::texts(std::string_view key) {
  std::vector<std::string> values;
  for (const Node* item : items_of(ask(key))) {
    if (item->kind != Node::Kind::kScalar || item->text.empty()) {
      fail(key, "expected a list of single values");
    }
    values.push_back(item->text);
  }
  return values;
}

std::vector<double> Section::numbers(std::string_view key, Bounds bounds) {
  std::vector<double> values;
  for (const auto& given : texts(key)) values.push_back(to_number(key, given, bounds));
  return values;
}

std::vector<std::pair<std::string, std::string>> Section::pairs(std::string_view key) {
  std::vector<std::pair<std::string, std::string>> values;
  if (auto map = section(key)) {
    for (const Node& item : map->node_->children) {
      const bool is_empty = item.kind == Node::Kind::kScalar && item.text.empty();
      values.emplace_back(item.key, is_empty ? "" : *map->text(item.key));
    }
  }
  return values;
}

std::optional<Section> Section::section(std::string_view key) {
  const Node* node = ask(key);
  if (node == nullptr) return std::nullopt;
  return Section(*node, folder_);
}

std::vector<Section> Section::sections(std::string_view key) {
  std::vector<Section> all;
  for (const Node* item : items_of(ask(key))) all.emplace_back(*item, folder_);
  return all;
}

std::vector<Node> Section::each(std::string_view key) {
  std::vector<Node> maps;
  for (const Node* item : items_of(ask(key))) {
    maps.push_back({.kind = Node::Kind::kMap, .place = item->place, .children = {*item}});
    maps.back().children.front().key = key;
  }
  return maps;
}

void Section::fail(std::string_view key, std::string_view problem) const {
  const Node* node = child(key);
  throw InputError(
      fmt::format("{}: {}: {}", (node != nullptr ? node : node_)->place, key, problem));
}

void Section::fail_missing(std::string_view key) const {
  constexpr std::size_t kSlips = 2;
  for (const Node& node : node_->children) {
    if (!known_.contains(node.key) &&
        key_distance(node.key, key) <= std::min(kSlips, key.size() / 2)) {
      fail_unknown(node, key);
    }
  }
  if (std::ranges::any_of(node_->children, &Node::is_cell)) {
    std::vector<std::string_view> filled;
    filled.reserve(node_->children.size());
    for (const Node& node : node_->children) filled.push_back(node.key);
    fail(key, fmt::format("this key is needed here; add a column {} or rename one to that, and "
                          "fill it in. This row has {}",
                          key, fmt::join(filled, ", ")));
  }
  fail(key, "this key is needed here");
}

void Section::fail_unknown(const Node& node, std::string_view nearest) {
  throw InputError(fmt::format(
      "{}: unknown key \"{}\"; the nearest known key is \"{}\"{}", node.place, node.key, nearest,
      node.is_cell ? ". If the column is your own, give it a name less like that" : ""));
}

const std::string* Section::key_like(const Node& node) const {
  const auto found = std::ranges::find_if(
      known_, [&](const std::string& known) { return resembles(node.key, known); });
  return found == known_.end() ? nullptr : &*found;
}

bool Section::is_own_column(const Node& node) const {
  return node.is_cell && key_like(node) == nullptr;
}

std::vector<std::string> Section::own_columns() const {
  std::vector<std::string> own;
  for (const Node& node : node_->children) {
    if (!known_.contains(node.key) && is_own_column(node)) own.push_back(node.key);
  }
  return own;
}

void Section::warn_of_slips() const {
  for (const Node& node : node_->children) {
    if (known_.contains(node.key)) continue;
    const std::string* meant = key_like(node);
    if (meant == nullptr) continue;
    spdlog::warn("{} is no setting, and is ignored; the nearest is \"{}\"", node.place, *meant);
  }
}

void Section::finish() const {
  for (const Node& node : node_->children) {
    if (known_.contains(node.key) || is_own_column(node)) continue;
    if (known_.empty()) fail(node.key, "unknown key");
    fail_unknown(node, *std::ranges::min_element(known_, {}, [&](const std::string& known) {
                   return key_distance(node.key, known);
                 }));
  }
}

}  // namespace pampero::config
