#include "store/archive.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <cerrno>
#include <unordered_set>

#include "store/fs/user_file.hpp"
#include "store/results/attributes.hpp"

namespace mg {

namespace fs = std::filesystem;

bool Archive::exists(const fs::path& output) {
  std::error_code unreadable;
  const PartsFolder parts(output);
  return fs::exists(output, unreadable) || fs::exists(parts.manifest(), unreadable) ||
         !parts.segment_numbers().empty();
}

// The parts are read before the file, so that nothing is missed if a running job merges them in between.
Archive::Archive(const fs::path& output, const Manifest* expected) : path_(follow_links(output)) {
  std::optional<Manifest> saved = read_saved_manifest();
  scan_segments();
  open_file(saved || !blocks_.empty());
  if (!saved && !file_) require_segments_of(expected);
  if (saved) require_file_of(*saved);
  if (!saved) saved = file_ ? file_->manifest() : *expected;
  manifest_ = std::move(*saved);
  for (auto& [cell, blocks] : blocks_) {
    std::erase_if(
        blocks, [&](const BlockLocation& block) { return block.stream_version != manifest_.stream_version; });
    for (const BlockLocation& block : blocks) saved_runs_[cell].add(block.runs);
  }
  start_planner();
}

void Archive::start_planner() {
  if (manifest_.plan.goals.any() && !is_complete()) planner_.start(*this);
}

void Archive::extend_to(Manifest job) {
  manifest_ = std::move(job);
  start_planner();
}

void Archive::add(const BlockLocation& block) {
  blocks_[block.cell].push_back(block);
  saved_runs_[block.cell].add(block.runs);
  planner_.update(*this, block.cell);
}

void Archive::scan_segments() {
  for (const int number : parts().segment_numbers()) {
    const SegmentScan scan = scan_segment(parts(), number);
    for (const BlockLocation& block : scan.blocks) blocks_[block.cell].push_back(block);
    if (scan.damaged) {
      damage_warnings_.push_back(fmt::format(
          "segment {} in {} is damaged; its intact runs are kept, and the others count as not played", number,
          parts().path().string()));
    }
  }
}

void Archive::open_file(bool is_optional) {
  file_.reset();  // otherwise HDF5 would reuse the open file and its stale cache
  file_is_damaged_ = false;
  if (is_optional && !fs::exists(path_)) return;
  try {
    file_ = std::make_unique<ResultsReader>(path_);
  } catch (const DamagedFile& error) {
    if (!is_optional) throw;
    file_is_damaged_ = true;
    damage_warnings_.push_back(
        fmt::format("{}; only the runs in {} count as played", error.what(), parts().path().string()));
  }
}

void Archive::require_file_of(const Manifest& job) const {
  if (!file_) return;
  const Manifest& merged = file_->manifest();
  if (merged.stream_version == job.stream_version && resume_conflicts(merged.plan, job.plan).empty()) return;
  throw InputError(fmt::format("{} and {} belong to different jobs; move one of them away", path_,
                               parts().path().string()));
}

void Archive::require_segments_of(const Manifest* job) const {
  std::unordered_set<std::uint64_t> cells;
  for (const Model& cell : job ? job->plan.cells : std::vector<Model>()) {
    for (const Schedule& schedule : job->plan.possible_schedules(cell))
      cells.insert(cell_id(job->plan, cell, schedule));
  }
  const auto fits = [&](const BlockLocation& block) {
    if (!cells.contains(block.cell)) return false;
    const bool is_pilot = job->plan.goals.settle > 0 && block.runs.first < max_pilot_runs;
    return is_pilot || block.runs.within(job->plan.run_range()) == block.runs;
  };
  if (std::ranges::all_of(blocks_, [&](const auto& cell) { return std::ranges::all_of(cell.second, fits); }))
    return;
  throw InputError(fmt::format(
      "{} holds finished runs, but the description of their job is lost. Run the command that started "
      "the job to resume it.",
      parts().path().string()));
}

const ResultsReader* Archive::current_file() {
  if (!fs::exists(path_)) {
    file_is_damaged_ = false;
    return nullptr;  // an open file can still be read
  }
  if (!file_ || !file_->is_unchanged()) {
    open_file(true);
    require_file_of(manifest_);
  }
  return file_.get();
}

void Archive::release_memory(const Archive* same_grid) {
  manifest_.release_memory();
  planner_.release_memory();
  if (file_) file_->release_memory(same_grid ? same_grid->file_.get() : nullptr);
}

void Archive::close_file() {
  for (const ResultsReader* file : {file_.get(), merged_file_.get()}) {
    if (file) file->close();
  }
}

std::optional<Manifest> Archive::read_saved_manifest() {
  try {
    const PosixFile file(parts().manifest(), O_RDONLY);
    const std::string record = file.read(0, file.size());
    if (const auto header = header_of(record)) require_known_format(parts().manifest(), header->format);
    if (is_intact(record)) return decode_manifest(record);
    damage_warnings_.push_back(fmt::format("{} is damaged, and is ignored", parts().manifest().string()));
  } catch (const FileError& error) {
    if (error.error_number() != ENOENT && error.error_number() != ENOTDIR) throw;
  }
  return std::nullopt;
}

bool Archive::is_complete() const {
  return file_ && file_->is_complete() && adds_no_work(file_->manifest().plan, manifest_.plan);
}

CellPlan Archive::plan_of(const Model& cell) const {
  if (const CellPlan* decided = planner_.find(cell)) return *decided;
  return manifest_.plan.goals.any() && file_ ? file_->plan_of(cell) : initial_cell_plan(manifest_.plan, cell);
}

RunSet Archive::finished(const Model& cell) const {
  const Plan own = plan_for_cell(manifest_.plan, plan_of(cell));
  return finished(cell, own.schedule).within(own.run_range());
}

RunSet Archive::finished(const Model& cell, const Schedule& schedule) const {
  RunSet runs;
  for (const auto& [part, played_as] : manifest_.plan.split_at_sample_cap({0, Plan::all_runs}, schedule)) {
    if (part.size() == 0 || saved_runs_.empty()) continue;
    const auto saved = saved_runs_.find(cell_id(manifest_.plan, cell, played_as));
    if (saved == saved_runs_.end()) continue;
    for (const RunRange range : saved->second.ranges()) runs.add(range.within(part));
  }
  if (file_) runs.add(file_->runs_of(cell, schedule));
  return runs;
}

std::vector<double> Archive::stored_pilot(const Model& cell, int doublings) const {
  return file_ ? file_->pilot_of(cell, doublings) : std::vector<double>();
}

std::int64_t Archive::units() const {
  if (!manifest_.plan.goals.any()) return manifest_.plan.units();
  std::int64_t units = 0;
  bool is_decided = true;
  for (const Model& cell : manifest_.plan.cells) {
    const CellPlan decided = plan_of(cell);
    units += decided.runs;
    is_decided = is_decided && decided.is_decided();
  }
  return is_decided ? units : std::max(units, finished_units() + 1);
}

std::vector<RunRange> Archive::runs_in_segments(std::uint64_t cell) const {
  RunSet runs;
  if (const auto saved = blocks_.find(cell); saved != blocks_.end()) {
    for (const BlockLocation& block : saved->second) runs.add(block.runs);
  }
  return runs.ranges();
}

std::int64_t Archive::finished_units() const {
  std::int64_t units = 0;
  for (const Model& cell : manifest_.plan.cells) units += finished(cell).size();
  return units;
}

void Archive::read_from_file(const Model& cell, const Schedule& schedule, RunRange& runs,
                             const BlockVisitor& visit) {
  const std::unique_ptr<ResultsReader>& file = merged_file_ ? merged_file_ : file_;
  if (!file) return;
  const RunRange held = runs.within(file->runs_of(cell, schedule));
  if (held.size() == 0 || held.first != runs.first) return;
  if (!file->is_open() && !file->is_unchanged()) return read_from_merged_file(cell, schedule, runs, visit);
  file->read(cell, held, visit);
  runs.first = held.end;
}

void Archive::read_from_merged_file(const Model& cell, const Schedule& schedule, RunRange& runs,
                                    const BlockVisitor& visit) {
  merged_file_ = std::make_unique<ResultsReader>(path_);
  const Plan& now = merged_file_->manifest().plan;
  if (cell_id(now, cell) != cell_id(manifest_.plan, cell))
    throw InputError(path_ + " has been replaced by another job's results while it was read");
  merged_file_->release_memory(file_.get());
  read_from_file(cell, schedule, runs, visit);
}

void Archive::read(const Model& cell, const Schedule& schedule, RunRange runs, const BlockVisitor& visit) {
  // The pilot of a shard starts before the runs of its file.
  if (const std::int64_t own = manifest_.plan.first_run; runs.first < own && own < runs.end) {
    read(cell, schedule, {runs.first, own}, visit);
    runs.first = own;
  }
  read_from_file(cell, schedule, runs, visit);
  for (const auto& [part, played_as] : manifest_.plan.split_at_sample_cap(runs, schedule))
    read_from_segments(cell, played_as, part, visit);
}

void Archive::read_from_segments(const Model& cell, const Schedule& schedule, RunRange runs,
                                 const BlockVisitor& visit) {
  if (runs.size() == 0) return;
  std::vector<BlockLocation>& blocks = blocks_[cell_id(manifest_.plan, cell, schedule)];
  std::ranges::sort(blocks, {}, [](const BlockLocation& block) { return block.runs.first; });
  std::string record;
  for (const BlockLocation& saved : blocks) {
    if (saved.runs.first > runs.first || saved.runs.within(runs).size() == 0) continue;
    try {
      const PosixFile segment = parts().open_segment(saved.segment);
      segment.read(saved.offset, saved.bytes, record);
      if (evicts_) segment.evict_from_cache(saved.offset, saved.bytes);
    } catch (const FileError& error) {
      if (error.error_number() != ENOENT) throw;
      read_from_merged_file(cell, schedule, runs, visit);  // the job has ended meanwhile
      break;
    }
    if (!is_intact(record)) break;
    RunBlock block = decode_block(record, run_columns(cell));
    block.keep(runs);
    visit(block);
    runs.first = block.runs.end;
  }
  if (runs.size() > 0) {
    throw std::runtime_error(fmt::format("run {} of {} in {} has been damaged or removed since it was saved",
                                         runs.first, cell_key(cell), parts().path().string()));
  }
}

}  // namespace mg
