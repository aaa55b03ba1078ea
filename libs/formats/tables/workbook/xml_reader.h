#pragma once

#include <exception>
#include <memory>
#include <string>
#include <string_view>

#include "formats/tables/workbook/archive.h"

struct XML_ParserStruct;

namespace pampero::formats {

/// Goes through one XML part of a workbook, a piece at a time. Names come without their prefixes.
/// It refuses what no spreadsheet writes and only costs time or memory: entities, deep nesting and
/// endless tags.
class XmlReader {
 public:
  struct Attributes {
    const char** pairs;
    /// Empty if there is none.
    [[nodiscard]] std::string_view operator[](std::string_view name) const;
  };

  XmlReader(const Archive& archive, const std::string& part);
  XmlReader(const XmlReader&) = delete;
  XmlReader& operator=(const XmlReader&) = delete;
  virtual ~XmlReader() = default;

  /// Reports what one more piece holds. False once the part has ended.
  bool read_piece();
  void read_all();

 protected:
  virtual void on_open(std::string_view name, Attributes attributes) = 0;
  virtual void on_close(std::string_view /*name*/) {}
  virtual void on_text(std::string_view /*text*/) {}

 private:
  /// Exceptions must not cross expat's frames.
  template <typename Action>
  static void guarded(void* reader, Action action);

  const Archive& archive_;
  Archive::Part part_;
  std::shared_ptr<XML_ParserStruct> parser_;
  std::exception_ptr failure_;
  int depth_ = 0;
  std::size_t bytes_since_tag_ = 0;
  bool ended_ = false;
};

}  // namespace pampero::formats
