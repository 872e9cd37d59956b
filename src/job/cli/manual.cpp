#include "job/cli/manual.hpp"

#include <fmt/format.h>

#include <boost/algorithm/string/replace.hpp>
#include <sstream>
#include <utility>

namespace mg {
namespace {

constexpr std::size_t page_width = 100, help_column = 32;

std::string wrap(const std::string& text, std::size_t indent) {
  std::istringstream words(text);
  std::string wrapped, word;
  std::size_t column = indent;
  while (words >> word) {
    const bool fits = column + 1 + word.size() <= page_width;
    if (!wrapped.empty()) wrapped += fits ? " " : "\n" + std::string(indent, ' ');
    column = (fits ? column + 1 : indent) + word.size();
    wrapped += word;
  }
  return wrapped;
}

std::string spelling(const Option& option) {
  return fmt::format("{}--{}{}{}", option.short_name ? fmt::format("-{}, ", option.short_name) : "",
                     option.name, option.is_flag() ? "" : " ", option.value);
}

std::string explanation(const Option& option) {
  return option.default_value.empty() ? option.help
                                      : fmt::format("{} (default: {})", option.help, option.default_value);
}

bool starts_group(const Program& program, const Option& option) {
  return &option == program.options.data() || (&option - 1)->group != option.group;
}

std::string roff(const std::string& text) { return boost::replace_all_copy(text, "-", "\\-"); }

}  // namespace

std::string help_text(const Program& program) {
  std::string text =
      fmt::format("{0}: {1}\n\nUsage: {0} [OPTION]...{2}{3}\n\n{4}\n", program.name, program.summary,
                  program.operands.empty() ? "" : " ", program.operands, wrap(program.description, 0));
  std::string_view group;
  for (const Option& option : program.options) {
    if (option.is_hidden) continue;
    if (std::exchange(group, option.group) != option.group) text += fmt::format("\n{}:\n", option.group);
    std::string head = "  " + spelling(option);
    if (head.size() + 2 > help_column) text += std::exchange(head, "") + "\n";
    text += fmt::format("{:<{}}{}\n", head, help_column, wrap(explanation(option), help_column));
  }
  text += "\nExamples:\n";
  for (const auto& [command, purpose] : program.examples)
    text += fmt::format("  {:<58}# {}\n", command, purpose);
  return text + fmt::format("\nExit codes: {}\n", program.exit_codes);
}

std::string man_page(const Program& program) {
  std::string page = fmt::format(
      ".TH {0} 1\n.SH NAME\n{0} \\- {1}\n.SH SYNOPSIS\n.B {0}\n[OPTION]... {2}\n.SH DESCRIPTION\n{3}\n.SH "
      "OPTIONS\n",
      program.name, program.summary, program.operands, roff(program.description));
  for (const Option& option : program.options) {
    if (starts_group(program, option)) page += fmt::format(".SS {}\n", option.group);
    page += fmt::format(".TP\n.B {}\n{}\n", roff(spelling(option)), roff(explanation(option)));
  }
  page += ".SH EXAMPLES\n";
  for (const auto& [command, purpose] : program.examples)
    page += fmt::format(".TP\n.B {}\n{}\n", roff(command), purpose);
  return page + fmt::format(".SH EXIT STATUS\n{}\n.SH SEE ALSO\nmg_ensemble(1), mg_analyze(1), mg_plot(1)\n",
                            program.exit_codes);
}

std::string bash_completion(const Program& program) {
  std::string names, cases;
  for (const Option& option : program.options) {
    names += " --" + option.name;
    if (option.value.find('|') == std::string::npos) continue;
    std::string choices = boost::replace_all_copy(option.value, "|", " ");
    boost::replace_all(choices, "COUNT ", "");
    cases += fmt::format("    --{}) words='{}' ;;\n", option.name, choices);
  }
  return fmt::format(R"(_{0}() {{
  local words='' typed=${{COMP_WORDS[COMP_CWORD]}}
  case ${{COMP_WORDS[COMP_CWORD - 1]}} in
{1}    *) [[ $typed == -* ]] && words='{2}' ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$typed")
}}
complete -o default -F _{0} {0}
)",
                     program.name, cases, names.substr(1));
}

}  // namespace mg
