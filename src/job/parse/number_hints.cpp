// Suggests how to write a number or a range that was typed in another notation; see input_hints.hpp.
#include <fmt/format.h>

#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <optional>

#include "base/scanning.hpp"
#include "job/parse/input_hints.hpp"
#include "job/parse/values.hpp"

namespace mg {
namespace {

/// Rewrites 10⁴ as 10^4, and the other signs for powers and products as ^ and *.
std::string plain_arithmetic(std::string_view word) {
  std::string text = normalize_dashes(word);
  const std::string_view raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹", "⁻"};
  std::size_t exponent = text.npos;
  for (const std::string_view sign : raised) exponent = std::min(exponent, text.find(sign));
  if (exponent != text.npos) text.insert(exponent, "^");
  for (std::size_t i = 0; i < std::size(raised); ++i)
    boost::replace_all(text, raised[i], std::string(1, "0123456789-"[i]));
  boost::replace_all(text, "**", "^");
  boost::replace_all(text, "*^", "e");                                                        // Mathematica
  for (const char* exponent_mark : {"d", "D"}) boost::replace_all(text, exponent_mark, "e");  // Fortran
  for (const char* times : {"×", "·", "x"}) boost::replace_all(text, times, "*");
  std::erase_if(text, [](char letter) { return letter == '{' || letter == '}' || letter == '\''; });
  boost::replace_all(text, "’", "");
  return text;
}

/// The value of a number with a unit such as k, or of one product, quotient or power.
std::optional<double> value_meant(std::string_view text) {
  using Unit = std::pair<std::string_view, double>;
  for (const auto& [unit, factor] : {Unit{"k", 1e3}, {"K", 1e3}, {"M", 1e6}, {"G", 1e9}, {"%", 0.01}}) {
    if (!text.ends_with(unit)) continue;
    const auto number = to_number(text.substr(0, text.size() - 1));
    return number ? std::optional(*number * factor) : std::nullopt;
  }
  for (const char operation : {'*', '/', '^'}) {
    const std::size_t at = text.find(operation);
    if (at == text.npos) continue;
    const auto left = to_number(text.substr(0, at)), right = value_meant(text.substr(at + 1));
    if (!left || !right) return std::nullopt;
    if (operation == '^') return std::copysign(std::pow(std::abs(*left), *right), *left);
    return operation == '*' ? *left * *right : *left / *right;
  }
  return to_number(text);
}

}  // namespace

std::string number_hint(std::string_view word) {
  if (word.size() > 60 || word.starts_with("0x")) return "";
  if (const std::string plain = normalize_dashes(word); plain != word && to_number(plain))
    return fmt::format("; it has a typographic dash: write {} with the keyboard's minus", plain);
  const std::optional<double> value = value_meant(plain_arithmetic(word));
  return value && std::isfinite(*value) ? fmt::format("; write it out, as {:.15g}", *value) : "";
}

std::string list_hint(std::string_view word) {
  if (std::string hint = number_hint(word); !hint.empty() || word.size() > 60) return hint;
  const std::string plain = normalize_dashes(word);
  for (const std::string_view link : {"...", "…", "-", "--", "~"}) {
    for (std::size_t at = plain.find(link, 1); at != plain.npos; at = plain.find(link, at + 1)) {
      const std::string first = plain.substr(0, at), last = plain.substr(at + link.size());
      if (to_number(first) && to_number(first) <= to_number(last))
        return fmt::format("; write a range as first:last, here {}:{}", first, last);
    }
  }
  const bool like_a_range = plain == "to" || plain.find('-', 1) != plain.npos || plain == "-" ||
                            scanning::has(plain, "...") || scanning::has(plain, "…") ||
                            scanning::has(plain, "(");
  return like_a_range ? "; write a range as first:last or first:last:step" : "";
}

}  // namespace mg
