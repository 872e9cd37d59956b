#include "base/text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <optional>

#include "mg/error.hpp"

namespace mg {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text;
  std::array<char, 1 << 14> buffer{};
  char* input = const_cast<char*>(bytes.data());  // iconv does not write to it
  std::size_t input_left = bytes.size();
  bool valid = true;
  while (valid && input_left > 0) {
    char* output = buffer.data();
    std::size_t output_left = buffer.size();
    valid = iconv(converter, &input, &input_left, &output, &output_left) != std::size_t(-1) || errno == E2BIG;
    text.append(buffer.data(), output);
  }
  iconv_close(converter);
  return valid ? std::optional(std::move(text)) : std::nullopt;
}

/// Detects UTF-16 and UTF-32 by the byte-order mark, or else UTF-16 by a zero byte in the first character.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\xff\xfe") || bytes[1] == 0) return "UTF-16LE";
  if (bytes.starts_with("\xfe\xff") || bytes[0] == 0) return "UTF-16BE";
  return nullptr;
}

}  // namespace

std::string read_file(const std::filesystem::path& path, std::int64_t limit) {
  std::string bytes;
  std::array<char, 1 << 14> buffer{};
  std::error_code unknown_size;  // as of a pipe
  bool too_large =
      std::filesystem::file_size(path, unknown_size) > static_cast<std::uintmax_t>(limit) && !unknown_size;
  std::ifstream file(path, std::ios::binary);
  while (file && !too_large) {
    file.read(buffer.data(), buffer.size());
    bytes.append(buffer.data(), file.gcount());
    too_large = std::ssize(bytes) > limit;
  }
  if (too_large)
    throw InputError(fmt::format("{} is larger than the limit of {} MiB", path.string(), limit >> 20));
  if (!file.eof()) throw InputError(fmt::format("cannot read {}: {}", path.string(), std::strerror(errno)));
  return bytes;
}

std::string decode_text(std::string_view bytes, const std::string& name) {
  const char* wide = wide_encoding(bytes);
  std::optional<std::string> decoded = to_utf8(bytes, wide ? wide : "UTF-8");
  if (!decoded && !wide) decoded = to_utf8(bytes, "WINDOWS-1252");
  if (!decoded || decoded->find('\0') != std::string::npos) {
    throw InputError(fmt::format("{} is not a text file in UTF-8, UTF-16 or Windows-1252", name));
  }
  constexpr auto mark = "\xef\xbb\xbf"sv;
  std::string_view rest = *decoded;
  while (rest.starts_with(mark)) rest.remove_prefix(mark.size());
  if (rest.ends_with('\x1a')) rest.remove_suffix(1);  // DOS's end of file
  std::string text;
  text.reserve(rest.size());
  for (std::size_t i = 0; i < rest.size(); ++i) {
    if (rest.substr(i, 2) != "\r\n") text += rest[i] == '\r' ? '\n' : rest[i];
  }
  return text;
}

bool is_utf8(std::string_view bytes) { return to_utf8(bytes, "UTF-8").has_value(); }

std::string normalize_dashes(std::string_view text) {
  std::string plain(text);
  for (const char* dash : {"\u2010", "\u2011", "\u2012", "\u2013", "\u2014", "\u2015", "\u2212", "\uff0d"})
    boost::replace_all(plain, dash, "-");
  return plain;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return line;
}

std::string_view trim(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const auto space : {" "sv, "\t"sv, "\r"sv, "\n"sv, "\f"sv, "\u00a0"sv}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::size_t quoted_length(std::string_view text) {
  using Quotes = std::pair<std::string_view, std::string_view>;
  for (const auto& [open, close] : {Quotes{"\"", "\""}, {"'", "'"}, {"“", "”"}, {"‘", "’"}}) {
    if (!text.starts_with(open)) continue;
    const std::size_t end = text.find(close, open.size());
    return end == std::string_view::npos ? 0 : end + close.size();
  }
  return 0;
}

std::string_view unquote(std::string_view text) {
  if (text.empty() || quoted_length(text) != text.size()) return text;
  const std::size_t width = text[0] == '"' || text[0] == '\'' ? 1 : "“"sv.size();
  return text.substr(width, text.size() - 2 * width);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& character : lower)
    character = character >= 'A' && character <= 'Z' ? static_cast<char>(character + 'a' - 'A') : character;
  return lower;
}

std::string quote_for_message(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  while (length > 0 && length < text.size() && (text[length] & 0xc0) == 0x80) --length;  // whole characters
  std::string shown(text.substr(0, length));
  std::ranges::replace_if(
      shown, [](unsigned char character) { return character < ' '; }, ' ');
  return fmt::format("'{}{}'", shown, length < text.size() ? "..." : "");
}

}  // namespace mg
