#include "job/file_axis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <utility>
#include <vector>

#include "job/parse/file_names.hpp"

namespace mg {
namespace {

std::string last_component(const std::string& path) {
  return std::filesystem::path(path).filename().string();
}

/// The name goes into CSV tables, whose fields have no quotes.
std::string label_for(const std::string& path, const std::vector<std::string>& all_paths) {
  const bool is_unique = std::ranges::all_of(all_paths, [&](const std::string& other) {
    return other == path || last_component(other) != last_component(path);
  });
  std::string label = is_unique ? last_component(path) : path;
  std::ranges::replace_if(
      label, [](unsigned char byte) { return byte < ' ' || byte == ',' || byte == '"'; }, '_');
  return label;
}

}  // namespace

InputFiles read_file_axis(const std::string& option, const Setting& setting, const FileSource& source,
                          Warnings& warnings) {
  return setting.read([&](const std::string& text) {
    const std::vector<std::string> paths =
        source.has(option, text) ? std::vector{text} : parse_file_names(text);
    InputFiles files;
    for (const std::string& path : paths) {
      NamedFile read = source.read(option, path, parameter_file_bytes);
      if (read.content.empty()) throw InputError(read.name + " is empty");
      InputFile file(label_for(path, paths), std::move(read.content));
      const auto same = std::ranges::find(files, file.digest(), &InputFile::digest);
      if (same == files.end()) {
        files.push_back(std::move(file));
      } else if (same->name() != file.name()) {
        warnings.push_back(fmt::format("{}: {} has the same content as {}, so they give one cell",
                                       setting.place, path, same->name()));
      }
    }
    return files;
  });
}

}  // namespace mg
