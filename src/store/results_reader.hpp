#pragma once

#include <functional>
#include <unordered_map>

#include "store/hdf5.hpp"
#include "store/manifest.hpp"
#include "store/run_block.hpp"

namespace mg {

using BlockVisitor = std::function<void(const RunBlock&)>;

/// A results.h5, which holds either all the runs of its job or none. Faults of the file throw InputError.
class ResultsReader {
 public:
  explicit ResultsReader(std::filesystem::path path);

  const Manifest& manifest() const { return manifest_; }
  bool is_complete() const { return complete_; }
  /// The runs that it holds of the cell with this cell_id.
  RunRange runs_of(std::uint64_t cell) const;
  void read(const Model& model, RunRange runs, const BlockVisitor& visit) const;

 private:
  [[noreturn]] void refuse_as_damaged(const std::exception& cause) const;

  std::filesystem::path path_;
  h5::Group root_;
  Manifest manifest_;
  bool complete_ = false;
  std::unordered_map<std::uint64_t, std::string> groups_;  // by cell_id
};

}  // namespace mg
