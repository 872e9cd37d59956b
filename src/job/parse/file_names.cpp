#include "job/parse/file_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "base/quoted_name.hpp"
#include "base/text.hpp"
#include "mg/error.hpp"

namespace mg {
namespace {

/// Removes a quoted name from the start of the text, if there is one.
std::optional<std::string> take_quoted_name(std::string_view& text) {
  if (auto escaped = take_escaped_name(text)) return escaped;
  const std::size_t length = quoted_length(text);
  if (length == 0) return std::nullopt;
  std::string name(unquote(text.substr(0, length)));
  text.remove_prefix(length);
  return name;
}

}  // namespace

std::vector<std::string> parse_file_names(std::string_view text) {
  std::vector<std::string> names;
  for (std::string_view rest = trim(text); names.empty() || !rest.empty();) {
    const std::optional<std::string> quoted = take_quoted_name(rest);
    const std::size_t comma = std::min(rest.size(), rest.find(','));
    const std::string_view bare = trim(rest.substr(0, comma));
    if (quoted && !bare.empty())
      throw InputError(fmt::format("{} needs a comma after each quoted name", quote_for_message(text)));
    if (names.emplace_back(quoted.value_or(std::string(bare))).empty())
      throw InputError(fmt::format("{} lacks the name of a file", quote_for_message(text)));
    rest = trim(rest.substr(std::min(rest.size(), comma + 1)));
  }
  return names;
}

std::size_t end_of_file_names(std::string_view text) {
  bool follows_space = true;
  for (std::string_view rest = text; !rest.empty();) {
    if (follows_space && (rest[0] == '#' || rest[0] == ';')) return text.size() - rest.size();
    if (follows_space && take_quoted_name(rest)) continue;
    follows_space = rest[0] == ' ' || rest[0] == '\t' || rest[0] == ',';
    rest.remove_prefix(1);
  }
  return text.size();
}

}  // namespace mg
