#pragma once

#include <optional>
#include <unordered_map>

#include "store/results_reader.hpp"
#include "store/segments.hpp"

namespace mg {

/// All the finished runs of one output: those in the file and those in its segments. It only reads, so it is
/// safe beside a running job.
class Archive {
 public:
  static bool exists(const std::filesystem::path& output);

  /// Throws InputError if there is no such job.
  explicit Archive(const std::filesystem::path& output);

  const std::filesystem::path& path() const { return path_; }
  const Manifest& manifest() const { return manifest_; }
  /// Whether the file alone holds the whole job.
  bool is_complete() const;
  /// One line for each damaged file.
  const std::vector<std::string>& damage() const { return damage_; }

  RunSet finished(const Model& cell) const;
  std::int64_t finished_units() const;

  /// Visits these runs once each, in ascending order. They must be finished.
  void read(const Model& cell, RunRange runs, const BlockVisitor& visit);

  /// The job must be this one, or this one with more runs or cells.
  void extend_to(Manifest job) { manifest_ = std::move(job); }
  /// Makes a block known that was saved after the archive was opened.
  void add(const SavedBlock& block) { blocks_[block.cell].push_back(block); }

 private:
  std::optional<Manifest> read_saved_manifest();
  void read_from_file(const Model& cell, RunRange& runs, const BlockVisitor& visit) const;

  std::filesystem::path path_;
  PartsFolder parts_;
  Manifest manifest_;
  std::optional<ResultsReader> file_;
  std::unordered_map<std::uint64_t, std::vector<SavedBlock>> blocks_;  // by cell_id
  std::vector<std::string> damage_;
};

}  // namespace mg
