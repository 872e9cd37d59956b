#include "store/results/stored_files.hpp"

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "model/input_file.hpp"
#include "model/parameters.hpp"

namespace mg {

// A dataset is named by its digest, which stays the same when an extended job gives the file another name.
void write_input_files(const h5::Group& root, const Model& model) {
  if (!model.input_files) return;
  const h5::Group group = root.create_group("input_files");
  for (const InputFile& file : *model.input_files) {
    const std::vector<std::uint8_t> bytes(file.content().begin(), file.content().end());
    h5::Dataset dataset = group.store(digest_text(file.digest()), bytes, "the bytes of a parameter's file");
    dataset.set("file_name", file.name());
    dataset.close();
  }
}

Model with_stored_input_files(const h5::Group& root, Model game) {
  if (std::ranges::count(parameters_of(game), Parameter::Kind::file, &Parameter::kind) == 0) return game;
  const h5::Group group = root.group("input_files");
  InputFiles files;
  for (const std::string& key : group.names()) {
    // Anything else in the group was added by the user.
    if (group.kind_of(key) != h5::Kind::dataset || !group.dataset(key).has_text("file_name")) continue;
    const h5::Dataset dataset = group.dataset(key);
    const auto bytes = dataset.read<std::uint8_t>(0, dataset.shape().at(0));
    const InputFile& file =
        files.emplace_back(dataset.text("file_name"), std::string(bytes.begin(), bytes.end()));
    if (digest_text(file.digest()) != key)
      throw h5::Error("its copy of " + file.name() + " has been changed");
  }
  game.input_files = distinct_input_files(files);
  return game;
}

}  // namespace mg
