#include "job/parse/embedded_files.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>
#include <iterator>
#include <set>

#include "base/quoted_name.hpp"
#include "base/text.hpp"
#include "mg/error.hpp"
#include "model/input_file.hpp"
#include "model/parameters.hpp"

namespace mg {
namespace {

constexpr std::string_view embedded_files_heading =
    "\n# Copies of the files that are named above. They are read in place of those files.\n";

/// Escapes every byte that an editor or a change of encoding might alter. A backslash at the end of a line
/// says that the file has no newline there.
void append_content(std::string_view content, std::string& text) {
  while (!content.empty()) {
    const bool has_newline = content.find('\n') != std::string_view::npos;
    const std::string_view line = take_line(content);
    text += line.empty() ? "|" : "| ";
    for (std::size_t at = 0; at < line.size(); ++at) {
      const auto byte = static_cast<unsigned char>(line[at]);
      const bool is_blank = byte == ' ' || byte == '\t';
      const bool is_safe = is_blank ? at + 1 < line.size() : byte > ' ' && byte < 0x7f && byte != '\\';
      text += is_safe ? std::string(1, line[at]) : fmt::format("\\x{:02x}", byte);
    }
    text += has_newline ? "\n" : "\\\n";
  }
}

/// Starts the copy of the file that the job text gives for this option. Returns false if it gives none.
bool append_table_heading(std::string_view job_text, std::string_view option, std::string& text) {
  const std::string key = fmt::format("{} = ", option);
  while (!job_text.empty()) {
    if (const std::string_view line = take_line(job_text); line.starts_with(key)) {
      text += fmt::format("[{} {}]\n", option, line.substr(key.size()));
      return true;
    }
  }
  return false;
}

void append_rows(std::span<const std::int32_t> table, std::size_t columns, std::string& text) {
  for (std::size_t at = 0; at < table.size(); at += columns)
    fmt::format_to(std::back_inserter(text), "| {}\n", fmt::join(table.subspan(at, columns), " "));
}

}  // namespace

std::string with_embedded_files(const std::string& job_text, std::span<const Model> cells) {
  const Model& first = cells[0];
  std::string text;
  if (first.omega && append_table_heading(job_text, "omega", text)) {
    text += "|";
    for (int slot = 1; slot <= first.strategies; ++slot) text += fmt::format(" s{}", slot);
    text += "\n";
    append_rows(*first.omega, first.strategies, text);
  }
  if (first.network && append_table_heading(job_text, "network", text)) {
    text += "| # numbered from 0\n| source target\n";
    append_rows(*first.network, 2, text);
  }
  for (const Parameter& parameter : parameters_of(first)) {
    if (parameter.kind != Parameter::Kind::file) continue;
    std::set<const InputFile*> copied = {nullptr};
    for (const Model& cell : cells) {
      const InputFile* file = find_input_file(first, parameter.get(cell));
      if (!copied.insert(file).second) continue;
      text += fmt::format("[{} {}]\n", parameter.option, quote_name(file->name()));
      append_content(file->content(), text);
    }
  }
  return text.empty() ? job_text : fmt::format("{}{}{}", job_text, embedded_files_heading, text);
}

std::string_view without_embedded_files(std::string_view job_text) {
  return job_text.substr(0, job_text.find(embedded_files_heading));
}

void append_embedded_line(std::string_view line, std::string& content) {
  line.remove_prefix(line.starts_with("| ") ? 2 : 1);
  for (std::size_t escape = line.find('\\'); escape != std::string_view::npos; escape = line.find('\\')) {
    content += line.substr(0, escape);
    line.remove_prefix(escape);
    if (line.size() == 1) return;
    unsigned char byte = 0;
    if (line.size() < 4 || line[1] != 'x' ||
        std::from_chars(&line[2], &line[3] + 1, byte, 16).ptr != &line[3] + 1)
      throw InputError(
          R"(a backslash in the copy of a file must start an escape such as \x5c, or end the line)");
    content += static_cast<char>(byte);
    line.remove_prefix(4);
  }
  content.append(line).push_back('\n');
}

}  // namespace mg
