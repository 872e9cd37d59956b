#include "base/quoted_name.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "base/text.hpp"
#include "mg/error.hpp"

namespace mg {

std::string quote_name(std::string_view name) {
  const bool is_text = is_utf8(name);
  const auto unprintable = [&](unsigned char byte) {
    return byte < ' ' || byte == 0x7f || (byte > 0x7f && !is_text);
  };
  if (std::ranges::none_of(name, unprintable)) {
    for (const char quote : {'"', '\''}) {
      if (name.find(quote) == name.npos) return fmt::format("{0}{1}{0}", quote, name);
    }
  }
  std::string quoted = "$'";
  for (const char character : name) {
    const auto byte = static_cast<unsigned char>(character);
    if (character == '\\' || character == '\'') quoted += '\\';
    quoted += unprintable(byte) ? fmt::format("\\x{:02x}", byte) : std::string(1, character);
  }
  return quoted + "'";
}

std::optional<std::string> take_escaped_name(std::string_view& text) {
  if (!text.starts_with("$'")) return std::nullopt;
  std::string name;
  for (std::size_t at = 2; at < text.size(); ++at) {
    if (text[at] == '\'') {
      text.remove_prefix(at + 1);
      return name;
    }
    if (text[at] != '\\') {
      name += text[at];
      continue;
    }
    const std::string_view escape = text.substr(++at, 3);
    const std::size_t known = escape.empty() ? escape.npos : std::string_view("\\'\"nt").find(escape[0]);
    unsigned char byte = 0;
    if (known != escape.npos) {
      name += "\\'\"\n\t"[known];
    } else if (escape.size() == 3 && escape[0] == 'x' &&
               std::from_chars(&escape[1], &escape[2] + 1, byte, 16).ptr == &escape[2] + 1 && byte != 0) {
      name += static_cast<char>(byte);
      at += 2;
    } else {
      throw InputError(fmt::format(R"({} has an escape other than \\, \', \", \n, \t and \x01 to \xff)",
                                   quote_for_message(text)));
    }
  }
  throw InputError(fmt::format("{} lacks its closing quote", quote_for_message(text)));
}

}  // namespace mg
