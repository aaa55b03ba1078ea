#include "formats/tables/workbook/xml_reader.h"

#include <expat.h>
#include <fmt/core.h>

#include "formats/tables/limits.h"

namespace pampero::formats {
namespace {

std::string_view local_name(const char* name) {
  const char* end = name;
  for (; *end != '\0'; ++end) {
    if (*end == ':') name = end + 1;
  }
  return {name, end};
}

}  // namespace

std::string_view XmlReader::Attributes::operator[](std::string_view name) const {
  for (const char** pair = pairs; *pair != nullptr; pair += 2) {
    if (local_name(*pair) == name) return pair[1];
  }
  return {};
}

template <typename Action>
void XmlReader::guarded(void* reader, Action action) {
  auto& self = *static_cast<XmlReader*>(reader);
  if (self.failure_) return;
  try {
    action(self);
  } catch (...) {
    self.failure_ = std::current_exception();
    XML_StopParser(self.parser_.get(), XML_FALSE);
  }
}

XmlReader::XmlReader(const Archive& archive, const std::string& part)
    : archive_(archive), part_(archive, part), parser_(XML_ParserCreate(nullptr), XML_ParserFree) {
  if (!parser_) throw std::bad_alloc();
  XML_SetUserData(parser_.get(), this);
  XML_SetStartElementHandler(parser_.get(), [](void* reader, const char* name, const char** pairs) {
    guarded(reader, [&](XmlReader& self) {
      if (++self.depth_ > kMostXmlDepth) {
        self.archive_.fail(
            fmt::format("the workbook's XML is nested past the limit of {} levels; save the sheet "
                        "as CSV",
                        kMostXmlDepth));
      }
      self.bytes_since_tag_ = 0;
      self.on_open(local_name(name), {pairs});
    });
  });
  XML_SetEndElementHandler(parser_.get(), [](void* reader, const char* name) {
    guarded(reader, [&](XmlReader& self) {
      --self.depth_;
      self.on_close(local_name(name));
    });
  });
  XML_SetCharacterDataHandler(parser_.get(), [](void* reader, const char* text, int size) {
    guarded(reader, [&](XmlReader& self) { self.on_text({text, text + size}); });
  });
  XML_SetStartDoctypeDeclHandler(
      parser_.get(), [](void* reader, const char*, const char*, const char*, int) {
        guarded(reader, [](XmlReader& self) {
          self.archive_.fail(
              "the workbook declares XML entities (a DOCTYPE), as no spreadsheet does; save the "
              "sheet as CSV");
        });
      });
}

bool XmlReader::read_piece() {
  if (ended_) return false;
  if (bytes_since_tag_ > kMostLineBytes) {
    archive_.fail(fmt::format(
        "a cell or a tag of the workbook is over the limit of {} MiB; save the sheet as CSV",
        kMostLineBytes >> 20));
  }
  const std::string_view piece = part_.next();
  ended_ = piece.empty();
  bytes_since_tag_ += piece.size();
  const XML_Status status =
      XML_Parse(parser_.get(), piece.data(), static_cast<int>(piece.size()), ended_ ? 1 : 0);
  if (failure_) std::rethrow_exception(failure_);
  if (status != XML_STATUS_OK)
    archive_.fail_as_damaged(XML_ErrorString(XML_GetErrorCode(parser_.get())));
  return true;
}

void XmlReader::read_all() {
  while (read_piece()) continue;
}

}  // namespace pampero::formats
