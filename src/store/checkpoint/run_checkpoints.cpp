#include "store/checkpoint/run_checkpoints.hpp"

#include <fcntl.h>

#include <cerrno>
#include <limits>
#include <set>

#include "store/archive.hpp"

namespace mg {
namespace {

/// The latest, and one to fall back on.
constexpr std::size_t checkpoints_kept = 2;
/// Beyond this many unsynced files, a file is closed at once and opened again for its sync.
constexpr std::size_t max_open_files = 64;

}  // namespace

RunCheckpoints::RunCheckpoints(PartsFolder folder) : folder_(std::move(folder)) {
  for (const std::filesystem::path& path : folder_.files(".state")) {
    if (const std::optional<CheckpointId> id = CheckpointId::of_file(path)) {
      // The latest ones may turn out to be damaged, so none is given up before a new one is written.
      register_file(*id, std::numeric_limits<std::size_t>::max());
      unsynced_.push_back({path});
    }
  }
}

RunCheckpoints::RunCheckpoints(const Archive& archive) : RunCheckpoints(PartsFolder(archive.path())) {
  std::set<std::uint64_t> cells;
  for (const File& file : files_) cells.insert(file->cell);
  for (const std::uint64_t cell : cells) {
    for (const RunRange runs : archive.runs_in_segments(cell)) mark_finished(cell, runs);
  }
}

void RunCheckpoints::register_file(const CheckpointId& id, std::size_t max_per_run) {
  const auto is_same = [&](const File& file) { return *file == id; };
  const auto known = std::ranges::find_if(files_, is_same);
  const File file = known != files_.end() ? *known : files_.emplace_back(std::make_shared<CheckpointId>(id));
  std::erase(superseded_, id);

  for (std::int64_t run = id.runs.first; run < id.runs.end; ++run) {
    std::vector<File>& files = by_run_[{id.cell, run}];
    std::erase(files, file);
    files.insert(std::ranges::find_if(files, [&](const File& other) { return other->step <= id.step; }),
                 file);
    files.resize(std::min(files.size(), max_per_run));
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
  if (const std::optional<CheckpointId> id = latest(cell, first)) {
    RunRange runs{first, first + 1};
    while (latest(cell, runs.end) == id) ++runs.end;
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

std::optional<std::string> RunCheckpoints::read(const CheckpointId& id) const {
  try {
    const PosixFile file(path_of(id), O_RDONLY);
    std::string record = file.read(0, file.size());
    if (is_intact(record) && CheckpointId::of_record(record) == id) return record;
  } catch (const FileError& error) {
    if (error.error_number() != ENOENT && error.error_number() != EIO) throw;
  }
  return std::nullopt;
}

void RunCheckpoints::add(std::string_view record) {
  const CheckpointId id = CheckpointId::of_record(record);
  const TemporaryFile temporary(folder_.path() / "state");
  PosixFile file(temporary.path(), O_WRONLY | O_CREAT | O_TRUNC);
  file.write(0, record);
  file.flush();
  if (std::rename(temporary.path().c_str(), path_of(id).c_str()) != 0)
    throw FileError("write", path_of(id), errno);
  register_file(id, checkpoints_kept);
  UnsyncedFile& unsynced = unsynced_.emplace_back(UnsyncedFile{path_of(id)});
  if (unsynced_.size() <= max_open_files) unsynced.writer.emplace(std::move(file));
}

void RunCheckpoints::discard(const CheckpointId& id) {
  const auto is_same = [&](const File& file) { return *file == id; };
  for (std::int64_t run = id.runs.first; run < id.runs.end; ++run) {
    std::vector<File>& files = by_run_[{id.cell, run}];
    std::erase_if(files, is_same);
    if (files.empty()) by_run_.erase({id.cell, run});
  }
  std::erase_if(files_, is_same);
  std::erase(superseded_, id);
  std::filesystem::remove(path_of(id));
}

void RunCheckpoints::mark_finished(std::uint64_t cell, RunRange runs) {
  by_run_.erase(by_run_.lower_bound({cell, runs.first}), by_run_.lower_bound({cell, runs.end}));
}

void RunCheckpoints::sync_and_prune() {
  if (syncing_.valid()) {
    if (syncing_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return;
    syncing_.get();
  }
  for (const CheckpointId& id : std::exchange(superseded_, {})) std::filesystem::remove(path_of(id));
  std::erase_if(files_, [&](const File& file) {
    if (file.use_count() == 1) superseded_.push_back(*file);
    return file.use_count() == 1;
  });
  start_sync();
}

void RunCheckpoints::start_sync() {
  if (unsynced_.empty()) return;
  unsynced_.push_back({folder_.path()});
  syncing_ = std::async(std::launch::async, [this, files = std::exchange(unsynced_, {})]() mutable {
    for (UnsyncedFile& file : files) {
      if (is_closing_) return;
      if (!std::filesystem::exists(file.path)) continue;  // its runs have finished meanwhile
      const bool is_new = file.writer.has_value();
      try {
        (file.writer ? *file.writer : file.writer.emplace(file.path, O_RDONLY)).sync_and_close();
      } catch (const FileError& error) {
        if (error.error_number() == ENOENT) continue;
        if (std::error_code ignored; is_new)
          std::filesystem::remove(file.path, ignored);  // its data are lost
        throw FileError("write", file.path, error.error_number());
      }
    }
  });
}

void RunCheckpoints::sync() {
  if (syncing_.valid()) syncing_.get();
  start_sync();
  if (syncing_.valid()) syncing_.get();
}

void RunCheckpoints::remove_finished() {
  const auto remove_if_ended = [&](const CheckpointId& id) {
    const bool has_ended = fraction_done(id.cell, id.runs) == 0;
    if (has_ended) std::filesystem::remove(path_of(id));
    return has_ended;
  };
  std::erase_if(superseded_, remove_if_ended);
  std::erase_if(files_, [&](const File& file) { return remove_if_ended(*file); });
}

}  // namespace mg
