#include "model/input_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <utility>

#include "model/number_list.hpp"
#include "model/random/streams.hpp"

namespace mg {
namespace {

// Seeds depend on this function, so it must never change.
double digest_of_content(std::string_view content) {
  std::uint64_t digest = content.size();
  for (const char byte : content) digest = split_mix(digest, static_cast<unsigned char>(byte));
  return static_cast<double>(digest >> 11);
}

}  // namespace

struct InputFile::Data {
  std::string content;
  std::mutex mutex;
  std::optional<std::vector<double>> numbers;
};

InputFile::InputFile(std::string name, std::string content)
    : name_(std::move(name)), digest_(digest_of_content(content)), data_(std::make_shared<Data>()) {
  data_->content = std::move(content);
}

const std::string& InputFile::content() const { return data_->content; }

const std::vector<double>& InputFile::numbers() const {
  const std::scoped_lock lock(data_->mutex);
  if (!data_->numbers) data_->numbers = parse_number_list(data_->content, name_);
  return *data_->numbers;
}

InputFile InputFile::renamed(std::string name) const {
  InputFile copy = *this;
  copy.name_ = std::move(name);
  return copy;
}

std::span<const InputFile> input_files_of(const Model& model) {
  return model.input_files ? std::span(*model.input_files) : std::span<const InputFile>();
}

const InputFile* find_input_file(const Model& model, double digest) {
  const auto files = input_files_of(model);
  const auto found = std::ranges::find(files, digest, &InputFile::digest);
  return found == files.end() ? nullptr : &*found;
}

std::shared_ptr<const InputFiles> distinct_input_files(const InputFiles& files) {
  InputFiles distinct;
  std::set<double> digests;
  std::map<std::string, int> uses_of_name;
  for (const InputFile& file : files) {
    if (!digests.insert(file.digest()).second) continue;
    distinct.push_back(file);
    ++uses_of_name[name_for_group(file.name())];
  }
  for (InputFile& file : distinct) {
    if (uses_of_name[name_for_group(file.name())] > 1)
      file = file.renamed(fmt::format("{}@{}", file.name(), digest_text(file.digest())));
  }
  std::ranges::sort(distinct, {}, &InputFile::digest);
  return distinct.empty() ? nullptr : std::make_shared<const InputFiles>(std::move(distinct));
}

void share_input_files(std::span<Model> cells) {
  InputFiles all;
  std::set<const InputFiles*> lists;
  for (const Model& cell : cells) {
    if (cell.input_files && lists.insert(cell.input_files.get()).second)
      all.insert(all.end(), cell.input_files->begin(), cell.input_files->end());
  }
  const auto shared = distinct_input_files(all);
  for (Model& cell : cells) cell.input_files = shared;
}

std::string digest_text(double digest) { return fmt::format("{:014x}", static_cast<std::uint64_t>(digest)); }

std::string name_for_group(std::string_view file_name) {
  const auto is_unsuitable = [](char each) {
    const bool is_letter = (each >= 'a' && each <= 'z') || (each >= 'A' && each <= 'Z');
    return !is_letter && std::string_view("0123456789.-+@").find(each) == std::string_view::npos;
  };
  std::string name(file_name);
  std::ranges::replace_if(name, is_unsuitable, '_');
  return name;
}

}  // namespace mg
