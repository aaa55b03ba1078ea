#pragma once

#include <filesystem>
#include <limits>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/time.h"

namespace pampero::config {

/// A piece of the configuration, whether it came from YAML or from a table's cell.
struct Node {
  enum class Kind { kScalar, kList, kMap };

  Kind kind = Kind::kScalar;
  std::string place;  ///< "file:line".
  std::string key;    ///< Its name, if it is in a map.
  std::string text;
  std::vector<Node> children;
  /// Of a table's cell, whose column may be its owner's and no key.
  bool is_cell = false;
  /// What is wrong with that cell, to be thrown if it is a key after all.
  std::string fault;
};

/// The values that a number may take; both ends are allowed.
struct Bounds {
  double low = std::numeric_limits<double>::lowest();
  double high = std::numeric_limits<double>::max();
};

/// Reads the keys of one map. A getter returns nothing for a key that is absent, and throws
/// InputError, with the key's place, for a value that does not fit. Asking for a key makes it
/// known; `finish` refuses the rest.
class Section {
 public:
  /// `node` must outlive the section. Relative paths start from `folder`.
  Section(const Node& node, std::filesystem::path folder);

  [[nodiscard]] bool has(std::string_view key);
  /// Whether the key holds a map, for a setting that has a short and a long form.
  [[nodiscard]] bool is_section(std::string_view key);
  [[nodiscard]] bool is_list(std::string_view key);

  [[nodiscard]] std::optional<std::string> text(std::string_view key);
  [[nodiscard]] std::optional<std::string> choice(std::string_view key,
                                                  const std::vector<std::string_view>& choices);
  [[nodiscard]] std::optional<double> number(std::string_view key, Bounds bounds = {});
  [[nodiscard]] std::optional<int> integer(std::string_view key, Bounds bounds = {});
  [[nodiscard]] std::optional<bool> flag(std::string_view key);
  [[nodiscard]] std::optional<Duration> duration(std::string_view key, Duration least = Duration{0},
                                                 Duration most = Duration::max());
  [[nodiscard]] std::optional<Time> time(std::string_view key);
  [[nodiscard]] std::optional<std::filesystem::path> path(std::string_view key);
  /// An http:// or https:// address, less any slash at its end.
  [[nodiscard]] std::optional<std::string> address(std::string_view key);

  /// Lists; a single value is a list of one, and an absent key an empty list.
  [[nodiscard]] std::vector<std::string> texts(std::string_view key);
  [[nodiscard]] std::vector<double> numbers(std::string_view key, Bounds bounds = {});
  /// A map of the user's own names to text, in the file's order.
  [[nodiscard]] std::vector<std::pair<std::string, std::string>> pairs(std::string_view key);

  /// The caller reads the nested maps and calls `finish` on them.
  [[nodiscard]] std::optional<Section> section(std::string_view key);
  [[nodiscard]] std::vector<Section> sections(std::string_view key);

  /// For a key that takes one item or a list, each short or long: maps that hold one item each,
  /// under `key`.
  [[nodiscard]] std::vector<Node> each(std::string_view key);

  /// The value, or an error that says that the key is needed: `need("id", text("id"))`.
  template <typename T>
  [[nodiscard]] T need(std::string_view key, std::optional<T> value) {
    if (!value) fail_missing(key);
    return *std::move(value);
  }

  /// Throws InputError "file:line: key: problem", at the key if it is there.
  [[noreturn]] void fail(std::string_view key, std::string_view problem) const;

  /// Throws InputError for a key that nobody asked for, naming the nearest one that was.
  void finish() const;

  /// In place of `finish`, where others have keys too: warns of those that look like slips.
  void warn_of_slips() const;

  /// The columns that `finish` lets pass, since they are like no key that was asked for.
  [[nodiscard]] std::vector<std::string> own_columns() const;

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }

 private:
  [[noreturn]] void fail_missing(std::string_view key) const;
  [[noreturn]] static void fail_unknown(const Node& node, std::string_view nearest);
  /// The known key that `node` may be a slip for, or null.
  [[nodiscard]] const std::string* key_like(const Node& node) const;
  [[nodiscard]] bool is_own_column(const Node& node) const;
  [[nodiscard]] const Node* child(std::string_view key) const;
  [[nodiscard]] const Node* ask(std::string_view key);
  [[nodiscard]] double to_number(std::string_view key, const std::string& text,
                                 Bounds bounds) const;

  const Node* node_;
  std::filesystem::path folder_;
  std::set<std::string, std::less<>> known_;
};

}  // namespace pampero::config
