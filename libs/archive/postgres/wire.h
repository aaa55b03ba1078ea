#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/time.h"

/// PostgreSQL's binary forms of the few types that the archive uses.
namespace pampero::archive::postgres {

/// An array's kind of element, by its number in the server's catalogue.
enum class Type : std::int32_t {
  kBytes = 17,
  kText = 25,
  kReal = 700,
  kNumber = 701,
  kTime = 1184,
};

/// Values in a row: a statement's parameters, the elements of an array, or the columns of a COPY.
class Fields {
 public:
  Fields& null();
  Fields& bytes(std::string_view value);
  /// What `text` cannot hold, which is NUL and all that is not UTF-8, becomes U+FFFD.
  Fields& text(std::string_view value);
  Fields& integer(std::int64_t value);
  Fields& real(double value);
  Fields& number(double value);
  /// Held to the years 1 to 9999.
  Fields& time(Time value);
  Fields& array(Type type, const Fields& elements);

  /// Each value's length, or -1 for null, and then its bytes.
  [[nodiscard]] std::string_view encoded() const { return encoded_; }
  [[nodiscard]] int size() const { return size_; }
  void clear();

 private:
  std::string encoded_;
  int size_ = 0;
  bool has_null_ = false;
};

/// The values in what `Fields::encoded` gives. A null has no `data()`.
[[nodiscard]] std::vector<std::string_view> split_fields(std::string_view encoded);

/// Of an array of one dimension, as the server sends it.
[[nodiscard]] std::vector<std::string_view> to_elements(std::string_view array);
[[nodiscard]] std::int64_t to_integer(std::string_view bigint);
[[nodiscard]] Time to_time(std::string_view timestamp);

/// Appends a row of a binary COPY.
void append_row(std::string& rows, const Fields& row);

}  // namespace pampero::archive::postgres
