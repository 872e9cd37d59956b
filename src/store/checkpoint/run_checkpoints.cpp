#include "store/checkpoint/run_checkpoints.hpp"

#include <fcntl.h>

#include <cerrno>
#include <limits>
#include <set>

#include "store/archive.hpp"

namespace mg {
namespace {

/// The latest, and one to fall back on.
constexpr std::size_t states_kept = 2;

}  // namespace

RunCheckpoints::RunCheckpoints(PartsFolder folder) : folder_(std::move(folder)) {
  for (const std::filesystem::path& path : folder_.files(".state")) {
    if (const std::optional<CheckpointId> label = CheckpointId::of_file(path)) enter(*label);
  }
}

RunCheckpoints::RunCheckpoints(const Archive& archive) : RunCheckpoints(PartsFolder(archive.path())) {
  std::set<std::uint64_t> cells;
  for (const File& file : files_) cells.insert(file->cell);
  for (const std::uint64_t cell : cells) {
    for (const RunRange runs : archive.runs_in_segments(cell)) mark_finished(cell, runs);
  }
}

void RunCheckpoints::enter(const CheckpointId& label) {
  const auto is_same = [&](const File& file) { return *file == label; };
  const auto known = std::ranges::find_if(files_, is_same);
  const File file =
      known != files_.end() ? *known : files_.emplace_back(std::make_shared<CheckpointId>(label));
  std::erase(superseded_, label);
  unsynced_.push_back(path_of(label));
  for (std::int64_t run = label.runs.first; run < label.runs.end; ++run) {
    std::vector<File>& files = by_run_[{label.cell, run}];
    std::erase(files, file);
    files.insert(std::ranges::find_if(files, [&](const File& other) { return other->step <= label.step; }),
                 file);
    files.resize(std::min(files.size(), states_kept));
  }
}

RunCheckpoints::Totals RunCheckpoints::totals() const {
  double part = 0;
  for (const auto& [run, files] : by_run_) part += files.front()->fraction_done();
  return {std::ssize(by_run_), part};
}

std::optional<CheckpointId> RunCheckpoints::latest(std::uint64_t cell, std::int64_t run) const {
  const auto found = by_run_.find({cell, run});
  return found == by_run_.end() ? std::nullopt : std::optional(*found->second.front());
}

RunRange RunCheckpoints::runs_with_same_checkpoint(std::uint64_t cell, std::int64_t first) const {
  if (const std::optional<CheckpointId> label = latest(cell, first)) {
    RunRange runs{first, first + 1};
    while (latest(cell, runs.end) == label) ++runs.end;
    return runs;
  }
  const auto next = by_run_.lower_bound({cell, first});
  const bool is_of_cell = next != by_run_.end() && next->first.first == cell;
  return {first, is_of_cell ? next->first.second : std::numeric_limits<std::int64_t>::max()};
}

double RunCheckpoints::fraction_done(std::uint64_t cell, RunRange runs) const {
  double part = 0;
  for (auto run = by_run_.lower_bound({cell, runs.first});
       run != by_run_.end() && run->first < Run{cell, runs.end}; ++run)
    part += run->second.front()->fraction_done();
  return part;
}

std::optional<std::string> RunCheckpoints::read(const CheckpointId& label) const {
  try {
    const PosixFile file(path_of(label), O_RDONLY);
    std::string record = file.read(0, file.size());
    if (is_intact(record) && CheckpointId::of_record(record) == label) return record;
  } catch (const FileError& error) {
    if (error.error_number() != ENOENT && error.error_number() != EIO) throw;
  }
  return std::nullopt;
}

void RunCheckpoints::add(std::string_view record) {
  const CheckpointId label = CheckpointId::of_record(record);
  const TemporaryFile draft(folder_.path() / "state");
  PosixFile(draft.path(), O_WRONLY | O_CREAT | O_TRUNC).write(0, record);
  if (std::rename(draft.path().c_str(), path_of(label).c_str()) != 0)
    throw FileError("write", path_of(label), errno);
  enter(label);
}

void RunCheckpoints::discard(const CheckpointId& label) {
  const auto is_same = [&](const File& file) { return *file == label; };
  for (std::int64_t run = label.runs.first; run < label.runs.end; ++run) {
    std::vector<File>& files = by_run_[{label.cell, run}];
    std::erase_if(files, is_same);
    if (files.empty()) by_run_.erase({label.cell, run});
  }
  std::erase_if(files_, is_same);
  std::filesystem::remove(path_of(label));
}

void RunCheckpoints::mark_finished(std::uint64_t cell, RunRange runs) {
  by_run_.erase(by_run_.lower_bound({cell, runs.first}), by_run_.lower_bound({cell, runs.end}));
}

void RunCheckpoints::sync_and_prune() {
  if (syncing_.valid()) {
    if (syncing_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return;
    syncing_.get();
  }
  for (const CheckpointId& label : std::exchange(superseded_, {})) std::filesystem::remove(path_of(label));
  std::erase_if(files_, [&](const File& file) {
    if (file.use_count() == 1) superseded_.push_back(*file);
    return file.use_count() == 1;
  });
  if (unsynced_.empty()) return;
  unsynced_.push_back(folder_.path());
  syncing_ = std::async(std::launch::async, [this, paths = std::exchange(unsynced_, {})] {
    for (const std::filesystem::path& path : paths) {
      try {
        if (!is_closing_) PosixFile(path, O_RDONLY).sync();
      } catch (const FileError& error) {
        if (error.error_number() != ENOENT) throw;
      }
    }
  });
}

void RunCheckpoints::remove_finished() {
  const auto remove_if_ended = [&](const CheckpointId& label) {
    const bool has_ended = fraction_done(label.cell, label.runs) == 0;
    if (has_ended) std::filesystem::remove(path_of(label));
    return has_ended;
  };
  std::erase_if(superseded_, remove_if_ended);
  std::erase_if(files_, [&](const File& file) { return remove_if_ended(*file); });
}

}  // namespace mg
