#include "job/parse/job_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/quoted_name.hpp"
#include "base/scanning.hpp"
#include "job/parse/add_setting.hpp"
#include "job/parse/file_names.hpp"
#include "job/parse/values.hpp"

namespace mg {
namespace {

bool is_comment(std::string_view text) { return text.empty() || text[0] == '#' || text[0] == ';'; }

std::string option_name(std::string_view key) {
  std::string name = lower_case(unquote(key));
  std::ranges::replace_if(
      name, [](char letter) { return letter == '_' || letter == ' '; }, '-');
  return name.erase(0, name.find_first_not_of('-'));
}

const Option* find_option(std::string_view key) {
  const std::string name = option_name(key);
  if (const Option* option = ensemble_program().find(name)) return option;
  for (const Option& option : ensemble_program().options) {
    if (name == lower_case({&option.short_name, 1})) return &option;
  }
  return nullptr;
}

const Option& option_named(std::string_view key) {
  const Option* option = find_option(key);
  if (!option) {
    const Option* nearest = ensemble_program().nearest(option_name(key));
    throw InputError(
        fmt::format("unknown key {}; {}", quote_for_message(key),
                    nearest ? "did you mean " + nearest->name + "?" : "lines read 'option = value'"));
  }
  if (option->name == "config" || option->name == "help" || option->name == "version" ||
      option->group == "Replaying") {
    throw InputError(fmt::format("{} belongs on the command line, not in a job file", option->name));
  }
  return *option;
}

struct Value {
  std::string text;
  std::string_view comment;
};

/// Where the comment starts in a value that has no quotes.
std::size_t comment_start(std::string_view rest, const Option& option) {
  for (std::size_t at = 0; at < rest.size(); ++at) {
    if (!is_comment(rest.substr(at))) continue;
    const std::string_view before = rest.substr(0, at), after = trim(rest.substr(at + 1));
    if (at == 0 || trim(before) != before) return at;
    if (option.is_path()) {  // run#2.h5 is a name
      if (after != rest.substr(at + 1) || after.empty()) return at;
      continue;
    }
    const std::string_view strip_comment = trim(after.substr(0, after.find('#')));
    if (rest[at] == ';' && !strip_comment.empty() &&
        strip_comment.find_first_not_of("0123456789.,;:- ") == std::string_view::npos) {
      throw InputError(fmt::format(
          "{}: {} is ambiguous: separate the values of a list with commas, or put a space before a comment",
          option.name, quote_for_message(rest)));
    }
    return at;
  }
  return rest.size();
}

Value value_of(std::string_view rest, const Option& option) {
  if (option.value == file_list_placeholder) {
    const std::size_t end = end_of_file_names(rest);
    return {std::string(trim(rest.substr(0, end))), rest.substr(end)};
  }
  std::string_view after = rest;
  if (auto name = option.is_path() ? take_escaped_name(after) : std::nullopt; name && is_comment(trim(after)))
    return {*name, trim(after)};
  const std::size_t quoted = quoted_length(rest);
  if (quoted > 0 && is_comment(trim(rest.substr(quoted))))
    return {std::string(unquote(rest.substr(0, quoted))), trim(rest.substr(quoted))};
  // Version 1.0.0 stored the table's name in double quotes even if it held some itself.
  if (option.name == "omega" && rest.size() > 2 && rest.starts_with('"') && rest.ends_with('"'))
    return {std::string(rest.substr(1, rest.size() - 2)), ""};
  if (option.is_path() && (rest.starts_with('"') || rest.starts_with('\'') || rest.starts_with("$'"))) {
    throw InputError(fmt::format("{}: the quotes in {} do not enclose the whole name", option.name,
                                 quote_for_message(rest)));
  }
  const std::size_t end = comment_start(rest, option);
  const std::string_view text = trim(rest.substr(0, end));
  if (!option.is_path() && scanning::has(text, "="))
    throw InputError(fmt::format("{}: {} has a second '='; give each setting a line of its own", option.name,
                                 quote_for_message(text)));
  return {std::string(text), rest.substr(end)};
}

/// Whether the text reads "key = value", or is a flag, for an option other than `own`.
bool is_other_setting(std::string_view text, const Option* own) {
  const std::size_t equals = text.find_first_of("=:");
  const Option* option = find_option(trim(text.substr(0, equals)));
  return option && option != own && (equals != text.npos || option->is_flag());
}

/// Whether the text could continue the list of the line's option.
bool is_more_values(std::string_view text, const Option* own) {
  if (!own || text.empty() ||
      (own->group != "Game" && own->group != "Variants" && own->group != "This game") || own->is_path())
    return false;
  const auto words = scanning::split(own->value, "|");
  if (words.size() > 1) return std::ranges::find(words, lower_case(text)) != words.end();
  return std::ranges::all_of(scanning::split(text, ",:"),
                             [](auto part) { return to_number(part).has_value(); });
}

/// In C, MATLAB and Mathematica a semicolon ends a statement, and the next may follow on the same line.
std::string warning_about_comment(std::string_view comment, const Option* own) {
  for (const std::string_view part : scanning::split(scanning::strip_comment(comment), ";")) {
    const bool setting = is_other_setting(part, own);
    if (!setting && !is_more_values(part, own)) continue;
    return fmt::format(
        "{} is read as a comment, and sets nothing; {}, or start the comment with #",
        quote_for_message(comment),
        setting ? "give each setting a line of its own" : "separate the values of a list with commas");
  }
  return "";
}

/// A name without quotes runs to the end of its line, whatever is in it.
std::string warning_about_name(std::string_view name, const Option& own) {
  const auto parts = scanning::split(name, ";,");
  if (std::none_of(parts.begin() + 1, parts.end(), [&](auto part) { return is_other_setting(part, &own); }))
    return "";
  return fmt::format(
      "all of {} is read as the file's name; give each setting a line of its own, or quote the name",
      quote_for_message(name));
}

/// Adds the line's setting, if it has one, and returns a warning about the line or an empty text.
std::string read_line(const Setting& line, Settings& settings) {
  const std::string_view text = line.text;
  if (is_comment(text)) return "";
  if (const std::size_t close = text.find(']'); text.starts_with('[') && close != text.npos) {  // a section
    if (const auto after = trim(text.substr(close + 1)); is_comment(after))
      return warning_about_comment(after, nullptr);
  }
  const std::size_t key_end = std::min(text.find_first_of("=:#;"), text.size());
  const bool bare = is_comment(text.substr(key_end));
  const std::string_view rest = bare ? text.substr(key_end) : trim(text.substr(key_end + 1));
  const auto [option, value] = line.read([&](std::string_view) {
    const Option& named = option_named(trim(text.substr(0, key_end)));
    Value given = value_of(rest, named);
    if (given.text.empty() && !(bare && named.is_flag())) throw InputError(named.name + " needs a value");
    return std::pair(&named, std::move(given));
  });
  add_setting(settings, *option, {value.text, line.place + ": " + option->name});
  const std::string warning = warning_about_comment(value.comment, option);
  return warning.empty() && option->is_path() && rest.starts_with(value.text)
             ? warning_about_name(value.text, *option)
             : warning;
}

/// The option and the file's name in a line such as [network "ring.txt"].
EmbeddedFiles::key_type embedded_file_key(std::string_view heading) {
  const std::size_t space = heading.find(' ');
  if (!heading.starts_with('[') || !heading.ends_with(']') || space == std::string_view::npos)
    throw InputError(R"(the lines that start with | must follow a heading such as [network "ring.txt"])");
  Option option = option_named(heading.substr(1, space - 1));
  option.value = "FILE";
  return {option.name, value_of(trim(heading.substr(space, heading.size() - space - 1)), option).text};
}

/// Removes the lines that start with |, and counts them in `number`.
std::string take_embedded_content(std::string_view& rest, const std::string& name, int& number) {
  std::string content;
  try {
    for (; rest.starts_with('|'); ++number) append_embedded_line(take_line(rest), content);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}:{}: {}", name, number + 1, error.what()));
  }
  return content;
}

}  // namespace

Settings parse_job_file(std::string_view bytes, const std::string& name, Warnings* warnings,
                        EmbeddedFiles* embedded) {
  const std::string text = decode_text(bytes, name);
  Settings settings;
  std::string_view rest = text;
  for (int number = 1; !rest.empty(); ++number) {
    const Setting line{std::string(trim(take_line(rest))), fmt::format("{}:{}", name, number)};
    if (rest.starts_with('|')) {
      const EmbeddedFiles::key_type key = line.read(embedded_file_key);
      std::string content = take_embedded_content(rest, name, number);
      if (embedded) (*embedded)[key] = std::move(content);
      continue;
    }
    const std::string warning = read_line(line, settings);
    if (warnings && !warning.empty()) warnings->push_back(line.place + ": " + warning);
  }
  if (settings.empty()) throw InputError(fmt::format("{} sets no option", name));
  return settings;
}

}  // namespace mg
