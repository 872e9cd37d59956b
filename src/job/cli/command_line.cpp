#include "job/cli/command_line.hpp"

#include <fmt/format.h>

#include <boost/algorithm/string/replace.hpp>
#include <boost/program_options/errors.hpp>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <cctype>
#include <filesystem>

#include "base/console.hpp"
#include "base/home_path.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "job/cli/manual.hpp"
#include "job/parse/add_setting.hpp"
#include "mg/play.hpp"

namespace mg {
namespace {

namespace po = boost::program_options;

/// Boost only splits the words here. Its conversions and its guesses at names would misread too much.
std::vector<po::option> split_options(const Program& program, const std::vector<std::string>& arguments) {
  po::options_description known;
  for (const Option& option : program.options) {
    const std::string names =
        option.short_name ? fmt::format("{},{}", option.name, option.short_name) : option.name;
    known.add_options()(names.c_str(), new po::untyped_value(option.is_flag()));
  }
  const int style = po::command_line_style::unix_style & ~po::command_line_style::allow_guessing;
  try {
    return po::command_line_parser(arguments).options(known).style(style).allow_unregistered().run().options;
  } catch (const po::error& error) {
    throw InputError(error.what());
  }
}

bool looks_like_option(const std::string& word) {
  return word.starts_with("--") ||
         (word.size() == 2 && word[0] == '-' && std::isalpha(static_cast<unsigned char>(word[1])));
}

/// Word processors and PDFs turn - and -- into dashes that look much the same.
void refuse_typographic_dash(const Program& program, const std::string& word) {
  const std::string typed = word.substr(0, word.find('=')), plain = normalize_dashes(typed);
  std::error_code unreadable;
  if (plain == typed || !plain.starts_with('-') || std::filesystem::exists(word, unreadable)) return;
  const Option* nearest = program.nearest(plain.substr(std::min(plain.size(), plain.find_first_not_of('-'))));
  throw InputError(fmt::format("{} has a typographic dash; type {} with the keyboard's hyphen",
                               quote_for_message(typed), nearest ? "--" + nearest->name : "it"));
}

[[noreturn]] void refuse_unknown(const Program& program, const std::string& word) {
  refuse_typographic_dash(program, word);
  const std::string name = word.substr(0, word.find('='));
  const Option* nearest = program.nearest(name.substr(std::min(name.size(), name.find_first_not_of('-'))));
  throw InputError(fmt::format("unknown option {}; {}", quote_for_message(name),
                               nearest ? "did you mean --" + nearest->name + "?" : "see --help"));
}

}  // namespace

CommandLine parse_command_line(const Program& program, const std::vector<std::string>& arguments) {
  CommandLine line;
  for (const po::option& word : split_options(program, arguments)) {
    std::string value = word.value.empty() ? "" : word.value[0];
    const std::string typed = word.original_tokens.empty() ? word.string_key : word.original_tokens[0];
    if (word.position_key >= 0) refuse_typographic_dash(program, value);
    if (word.position_key >= 0 && !program.operands.empty()) {
      line.operands.push_back(expand_home(value));
      continue;
    }
    if (word.position_key >= 0) {
      throw InputError(
          fmt::format("stray word {}; a job file goes after --config, and a list is written 2,3,4",
                      quote_for_message(value)));
    }
    const Option* option = program.find(word.string_key);
    if (!option) refuse_unknown(program, typed);
    // Boost would read -steps as -s teps.
    if (typed.size() > 2 && typed[1] != '-' && program.find(typed.substr(1))) refuse_unknown(program, typed);
    if (value.starts_with('=') && typed.size() > 2 && typed[2] == '=') value.erase(0, 1);  // -N=101
    if (!option->is_flag() &&
        (value.empty() || (word.original_tokens.size() > 1 && looks_like_option(value)))) {
      throw InputError(fmt::format("--{} needs a value", option->name));
    }
    add_setting(line.settings, *option, {value, "--" + option->name});
  }
  return line;
}

bool handle_help_and_version(const Program& program, const CommandLine& line) {
  if (line.settings.contains("help")) {
    print(help_text(program));
  } else if (line.settings.contains("version")) {
    print(fmt::format("{} {} (commit {}, {}, stream_version {})\n", program.name, release_version,
                      program_commit, program_compiler, stream_version));
  }
  return line.settings.contains("help") || line.settings.contains("version");
}

std::string shell_command(const Program& program, const std::vector<std::string>& arguments) {
  std::string command = program.name;
  for (const std::string& word : arguments) {
    const bool plain =
        !word.empty() && word.find_first_of(" \t\n'\"\\$`*?[]{}()<>|&;#~!") == std::string::npos;
    command += plain ? " " + word : " '" + boost::replace_all_copy(word, "'", "'\\''") + "'";
  }
  return command;
}

}  // namespace mg
