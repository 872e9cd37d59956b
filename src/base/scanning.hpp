// Small string helpers that the parsers share.
#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "base/text.hpp"

namespace mg::scanning {

inline bool is_digit(char character) { return character >= '0' && character <= '9'; }
inline bool all_digits(std::string_view text) { return !text.empty() && std::ranges::all_of(text, is_digit); }
inline bool has(std::string_view text, std::string_view part) { return text.find(part) != text.npos; }

/// The parts between any of the separators, trimmed. Empty parts are kept.
inline std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; end != text.npos; text.remove_prefix(end + 1)) {
    end = text.find_first_of(separators);
    parts.push_back(trim(text.substr(0, end)));
  }
  return parts;
}

/// Returns the line without its `#` comment, keeping the indentation.
inline std::string_view strip_comment(std::string_view line) { return line.substr(0, line.find('#')); }

}  // namespace mg::scanning
