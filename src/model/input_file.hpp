// A file that is the value of an own game's parameter. Its content travels with the job, and the digest of
// the content identifies it in seeds and cells, so its name is only a label.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "mg/model.hpp"

namespace mg {

/// Copies share the content and the parsed numbers.
class InputFile {
 public:
  InputFile(std::string name, std::string content);

  const std::string& name() const { return name_; }
  const std::string& content() const;
  /// A whole number below 2^53, so that it is exact as the value of a parameter.
  double digest() const { return digest_; }
  /// As Model::numbers_in() describes them. Any thread may call it.
  const std::vector<double>& numbers() const;

  InputFile renamed(std::string name) const;

 private:
  struct Data;
  std::string name_;
  double digest_;
  std::shared_ptr<Data> data_;
};

using InputFiles = std::vector<InputFile>;

/// The model's files; empty if it has none.
std::span<const InputFile> input_files_of(const Model& model);

/// Null if the model has no file with this digest.
const InputFile* find_input_file(const Model& model, double digest);

/// A list for Model::input_files, in the order of the digests. Of files with one content it keeps the first,
/// and it appends the digest to names that would otherwise be confused.
std::shared_ptr<const InputFiles> distinct_input_files(const InputFiles& files);

/// Gives the cells, which may come from several jobs, one list of all their files.
void share_input_files(std::span<Model> cells);

/// The digest as 14 hexadecimal digits.
std::string digest_text(double digest);

/// The name with an underscore for each character that does not suit the name of an HDF5 group.
std::string name_for_group(std::string_view file_name);

}  // namespace mg
