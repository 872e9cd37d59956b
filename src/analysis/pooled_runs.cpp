#include "analysis/pooled_runs.hpp"

#include <fmt/format.h>

#include <map>

#include "analysis/pooled_game.hpp"
#include "mg/error.hpp"
#include "model/input_file.hpp"

namespace mg {
namespace {

/// An open file takes a descriptor and nearly 2 MB, and reopening one is cheap compared with reading a cell.
constexpr std::size_t files_kept_open = 8;

bool grid_comes_before(const std::vector<Model>& a, const std::vector<Model>& b) {
  return std::ranges::lexicographical_compare(a, b, comes_before);
}

}  // namespace

PooledRuns::PooledRuns(const std::vector<std::string>& files, bool ignore_source) {
  std::map<std::vector<Model>, std::size_t, decltype(&grid_comes_before)> grid_index(grid_comes_before);
  PooledGame game(ignore_source);
  for (const std::string& file : files) {
    Archive& archive = archives_.emplace_back(file);
    const Manifest& job = archive.manifest();
    game.add(file, job.plan.cells);
    inputs_.push_back(
        {archive.path(), job.job_text, archive.damage_warnings(), archive.finished_units(), archive.units()});
    const auto [grid, is_new] = grid_index.try_emplace(job.plan.cells, archives_by_grid_.size());
    if (is_new) archives_by_grid_.emplace_back();
    std::vector<std::size_t>& members = archives_by_grid_[grid->second];
    archive.release_memory(is_new ? nullptr : &archives_[members.back()]);
    members.push_back(archives_.size() - 1);
    if (members.back() >= files_kept_open) archive.close_file();
  }

  std::map<Model, CellSources, decltype(&comes_before)> by_cell(comes_before);
  for (const auto& [cells, grid] : grid_index) {
    for (const Model& cell : cells) by_cell[cell].grids.push_back(grid);
  }
  for (auto& [model, found] : by_cell) {
    const std::size_t cell = cells_.size();
    cells_.push_back(model);
    CellSources& sources = sources_.emplace_back(std::move(found));
    sources.schedule = require_same_measurement(cell);
    count_runs(cell);
    sources.settled = settled_in(cell);
  }
  game.unify_columns(cells_);
  share_input_files(cells_);
}

void PooledRuns::count_runs(std::size_t cell) {
  CellSources& sources = sources_[cell];
  std::int64_t& samples = sources.schedule.samples = 0;
  std::size_t sampled_archive = 0;
  for (const SelectedRuns& selected : select_runs(cell, duplicate_runs_)) {
    sources.runs += selected.runs.size();
    sources.recorded += selected.recorded ? selected.runs.size() : 0;
    if (!selected.sampled) continue;
    const std::int64_t other_samples = plan_of(selected.archive).schedule.samples;
    if (samples > 0 && other_samples != samples) {
      throw InputError(fmt::format("cannot pool the cell {}: samples is {} in {}, but {} in {}",
                                   cell_key(cells_[cell]), samples, inputs_[sampled_archive].path,
                                   other_samples, inputs_[selected.archive].path));
    }
    samples = other_samples;
    sampled_archive = selected.archive;
    sources.sampled += selected.runs.size();
  }
}

/// The archives are in the order of the command line.
std::vector<std::size_t> PooledRuns::archives_with_cell(std::size_t cell) const {
  std::vector<std::size_t> archives;
  for (const std::size_t grid : sources_[cell].grids)
    archives.insert(archives.end(), archives_by_grid_[grid].begin(), archives_by_grid_[grid].end());
  std::ranges::sort(archives);

  // A job that has not yet decided the cell's schedule may hold runs of a shorter schedule than the others.
  const auto is_undecided = [&](std::size_t archive) {
    return plan_of(archive).goals.settle > 0 &&
           archives_[archive].plan_of(cells_[cell]).settled == Settled::not_yet_known;
  };
  const auto decided = std::ranges::find_if_not(archives, is_undecided);
  const std::int64_t steps = schedule_in(decided == archives.end() ? archives[0] : *decided, cell).steps;
  std::erase_if(archives, [&](std::size_t archive) {
    return is_undecided(archive) && schedule_in(archive, cell).steps != steps;
  });
  return archives;
}

/// "Not settled at the cap" takes precedence over "settled", and both over "not yet known".
Settled PooledRuns::settled_in(std::size_t cell) const {
  const std::vector<std::size_t> archives = archives_with_cell(cell);
  for (const Settled verdict : {Settled::reached_cap, Settled::yes, Settled::not_yet_known}) {
    const auto has_verdict = [&](std::size_t archive) {
      return archives_[archive].plan_of(cells_[cell]).settled == verdict;
    };
    if (std::ranges::any_of(archives, has_verdict)) return verdict;
  }
  return Settled::not_requested;
}

/// Returns the schedule, which all the files must share.
Schedule PooledRuns::require_same_measurement(std::size_t cell) const {
  const std::vector<std::size_t> archives = archives_with_cell(cell);
  const auto records = [&](std::size_t archive) { return plan_of(archive).recorded_runs() > 0; };
  const auto recorded_archive = std::ranges::find_if(archives, records);
  const std::size_t first = recorded_archive == archives.end() ? archives[0] : *recorded_archive;
  const Schedule schedule = schedule_in(first, cell);
  for (const std::size_t other : archives) {
    const Schedule other_schedule = schedule_in(other, cell);
    const auto require_same = [&](std::string_view what, std::int64_t here, std::int64_t there) {
      if (here == there) return;
      throw InputError(fmt::format(
          "cannot pool the cell {}: {} is {} in {}, but {} in {}{}", cell_key(cells_[cell]), what, here,
          inputs_[first].path, there, inputs_[other].path,
          plan_of(other).goals.settle > 0 || plan_of(first).goals.settle > 0
              ? ". Under --settle, shards share their schedules if they differ in --first-run alone"
              : ""));
    };
    require_same("transient", schedule.transient, other_schedule.transient);
    require_same("steps", schedule.steps, other_schedule.steps);
    if (records(other)) require_same("record-steps", schedule.record_steps, other_schedule.record_steps);
    require_same("stream_version", archives_[first].manifest().stream_version,
                 archives_[other].manifest().stream_version);
  }
  return schedule;
}

std::vector<PooledRuns::SelectedRuns> PooledRuns::select_runs(std::size_t cell,
                                                              std::int64_t& duplicate_runs) const {
  std::vector<SelectedRuns> selection;
  std::map<std::uint64_t, RunSet> taken;  // by seed
  // Of two copies of a run, the one with samples is kept, and else the recorded one.
  for (const auto& [sampled, recorded] :
       {std::pair(true, true), {true, false}, {false, true}, {false, false}}) {
    for (const std::size_t archive : archives_with_cell(cell)) {
      const Plan& plan = plan_of(archive);
      const RunRange of_this_kind = plan.runs_by_sampling(sampled).within(plan.runs_by_recording(recorded));
      if (of_this_kind.size() == 0) continue;
      for (const RunRange finished : archives_[archive].finished(cells_[cell]).ranges()) {
        const RunRange available = finished.within(of_this_kind);
        duplicate_runs += available.size();
        for (const RunRange runs : taken[plan.seed].missing_from(available)) {
          selection.push_back({archive, runs, recorded, sampled});
          duplicate_runs -= runs.size();
        }
        taken[plan.seed].add(available);
      }
    }
  }
  std::ranges::sort(selection, {}, [&](const SelectedRuns& selected) {
    return std::pair(plan_of(selected.archive).seed, selected.runs.first);
  });
  return selection;
}

void PooledRuns::read(std::size_t cell,
                      const std::function<void(const RunBlock&, const std::string&)>& visit) const {
  std::int64_t ignored_duplicates = 0;
  for (const SelectedRuns& selected : select_runs(cell, ignored_duplicates)) {
    Archive& archive = archives_[selected.archive];
    archive.read(cells_[cell], selected.runs,
                 [&](const RunBlock& block) { visit(block, inputs_[selected.archive].path); });
    if (selected.archive >= files_kept_open) archive.close_file();
  }
}

}  // namespace mg
