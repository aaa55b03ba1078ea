#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace pampero::formats {

/// Turns text in another encoding into UTF-8, a piece at a time.
class Decoder {
 public:
  /// Throws InputError for a name that iconv does not know.
  explicit Decoder(const std::string& encoding);

  /// Appends to `text`. A character cut by the end of `bytes` waits for the next call, and a byte
  /// that is no character becomes U+FFFD.
  void decode(std::string_view bytes, std::string& text);

 private:
  std::shared_ptr<void> converter_;
  std::string waiting_;
};

/// "UTF-8", "UTF-16LE" and so on, if a file's first bytes show it by a mark or by their zeros.
[[nodiscard]] std::string evident_encoding(std::string_view start);

[[nodiscard]] bool is_utf8(std::string_view text);

/// In Unicode's composed form (NFC), so that an "ú" is the same text whether it was typed as one
/// character or, as macOS writes names, as two. Text that is not UTF-8 stays as it is.
[[nodiscard]] std::string composed(std::string_view text);

/// The other way round (NFD).
[[nodiscard]] std::string decomposed(std::string_view text);

/// Western words have few accented letters in a row; Cyrillic or Chinese taken as such have many.
[[nodiscard]] bool looks_western(std::string_view text);

[[nodiscard]] constexpr bool is_visible_ascii(char c) { return c > ' ' && c < '\x7f'; }

/// Without the spaces, tabs, no-break and zero-width spaces at its ends.
[[nodiscard]] std::string_view trim(std::string_view text);

/// A cell as a message shows it: in quotes, cut short, and with no control characters.
[[nodiscard]] std::string quote(std::string_view cell);

}  // namespace pampero::formats
