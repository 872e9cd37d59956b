#include "analysis/pooled_runs.hpp"

#include <fmt/format.h>

#include <map>

#include "analysis/pooled_game.hpp"
#include "mg/error.hpp"

namespace mg {
namespace {

/// An open file takes a descriptor and nearly 2 MB. To open one again costs a fraction of reading a cell.
constexpr std::size_t files_kept_open = 8;

bool list_comes_before(const std::vector<Model>& a, const std::vector<Model>& b) {
  return std::ranges::lexicographical_compare(a, b, comes_before);
}

}  // namespace

Pool::Pool(const std::vector<std::string>& files) {
  std::map<std::vector<Model>, std::size_t, decltype(&list_comes_before)> family_of(list_comes_before);
  PooledGame game;
  for (const std::string& file : files) {
    Archive& archive = archives_.emplace_back(file);
    const Manifest& job = archive.manifest();
    game.add(file, job.plan.cells);
    inputs_.push_back(
        {archive.path(), job.job_text, archive.damage_warnings(), archive.finished_units(), archive.units()});
    const auto [family, is_new] = family_of.try_emplace(job.plan.cells, families_.size());
    if (is_new) families_.emplace_back();
    std::vector<std::size_t>& members = families_[family->second];
    archive.release_memory(is_new ? nullptr : &archives_[members.back()]);
    members.push_back(archives_.size() - 1);
    if (members.back() >= files_kept_open) archive.close_file();
  }

  std::map<Model, Sources, decltype(&comes_before)> by_cell(comes_before);
  for (const auto& [cells, family] : family_of) {
    for (const Model& cell : cells) by_cell[cell].families.push_back(family);
  }
  for (auto& [model, found] : by_cell) {
    const std::size_t cell = cells_.size();
    cells_.push_back(model);
    Sources& sources = sources_.emplace_back(std::move(found));
    sources.schedule = require_same_measurement(cell);
    count_runs(cell);
    sources.settled = settled_in(cell);
  }
  game.share_columns(cells_);
}

void Pool::count_runs(std::size_t cell) {
  Sources& sources = sources_[cell];
  std::int64_t& samples = sources.schedule.samples = 0;
  std::size_t sampler = 0;
  for (const Stretch& stretch : choose_runs(cell, repeats_)) {
    sources.runs += stretch.runs.size();
    sources.recorded += stretch.recorded ? stretch.runs.size() : 0;
    const std::int64_t theirs = plan_of(stretch.archive).schedule.samples;
    if (theirs == 0) continue;
    if (samples > 0 && theirs != samples) {
      throw InputError(fmt::format("cannot pool the cell {}: samples is {} in {}, but {} in {}",
                                   cell_key(cells_[cell]), samples, inputs_[sampler].path, theirs,
                                   inputs_[stretch.archive].path));
    }
    samples = theirs;
    sampler = stretch.archive;
    sources.sampled += stretch.runs.size();
  }
}

/// In the order of the command line.
std::vector<std::size_t> Pool::holders(std::size_t cell) const {
  std::vector<std::size_t> archives;
  for (const std::size_t family : sources_[cell].families)
    archives.insert(archives.end(), families_[family].begin(), families_[family].end());
  std::ranges::sort(archives);

  // A job that has yet to choose the cell's schedule has runs under one that the others have left behind.
  const auto is_choosing = [&](std::size_t archive) {
    return plan_of(archive).goals.settle > 0 &&
           archives_[archive].plan_of(cells_[cell]).settled == Settled::not_yet_known;
  };
  const auto chosen = std::ranges::find_if_not(archives, is_choosing);
  const std::int64_t steps = schedule_in(chosen == archives.end() ? archives[0] : *chosen, cell).steps;
  std::erase_if(archives, [&](std::size_t archive) {
    return is_choosing(archive) && schedule_in(archive, cell).steps != steps;
  });
  return archives;
}

/// A job that has reached its cap outweighs one that is content, and either outweighs one that has yet to
/// judge.
Settled Pool::settled_in(std::size_t cell) const {
  const std::vector<std::size_t> archives = holders(cell);
  for (const Settled verdict : {Settled::reached_cap, Settled::yes, Settled::not_yet_known}) {
    const auto says_so = [&](std::size_t archive) {
      return archives_[archive].plan_of(cells_[cell]).settled == verdict;
    };
    if (std::ranges::any_of(archives, says_so)) return verdict;
  }
  return Settled::not_requested;
}

/// Returns the schedule that all share.
Schedule Pool::require_same_measurement(std::size_t cell) const {
  const std::vector<std::size_t> archives = holders(cell);
  const auto records = [&](std::size_t archive) { return plan_of(archive).recorded_runs() > 0; };
  const auto recorder = std::ranges::find_if(archives, records);
  const std::size_t first = recorder == archives.end() ? archives[0] : *recorder;
  const Schedule schedule = schedule_in(first, cell);
  for (const std::size_t other : archives) {
    const Schedule theirs = schedule_in(other, cell);
    const auto require_same = [&](std::string_view what, std::int64_t here, std::int64_t there) {
      if (here == there) return;
      throw InputError(fmt::format(
          "cannot pool the cell {}: {} is {} in {}, but {} in {}{}", cell_key(cells_[cell]), what, here,
          inputs_[first].path, there, inputs_[other].path,
          plan_of(other).goals.settle > 0 || plan_of(first).goals.settle > 0
              ? ". Under --settle, shards share their schedules if they differ in --first-run alone"
              : ""));
    };
    require_same("transient", schedule.transient, theirs.transient);
    require_same("steps", schedule.steps, theirs.steps);
    if (records(other)) require_same("record-steps", schedule.record_steps, theirs.record_steps);
    require_same("stream_version", archives_[first].manifest().stream_version,
                 archives_[other].manifest().stream_version);
  }
  return schedule;
}

std::vector<Pool::Stretch> Pool::choose_runs(std::size_t cell, std::int64_t& repeats) const {
  std::vector<Stretch> stretches;
  std::map<std::uint64_t, RunSet> taken;  // by seed
  // Of two copies of a run, the one with samples is kept, and else the recorded one.
  for (const auto& [sampled, recorded] :
       {std::pair(true, true), {true, false}, {false, true}, {false, false}}) {
    for (const std::size_t archive : holders(cell)) {
      const Plan& plan = plan_of(archive);
      if ((plan.schedule.samples > 0) != sampled || plan.runs_by_recording(recorded).size() == 0) continue;
      for (const RunRange finished : archives_[archive].finished(cells_[cell]).ranges()) {
        const RunRange offered = finished.within(plan.runs_by_recording(recorded));
        repeats += offered.size();
        for (const RunRange runs : taken[plan.seed].missing_from(offered)) {
          stretches.push_back({archive, runs, recorded});
          repeats -= runs.size();
        }
        taken[plan.seed].add(offered);
      }
    }
  }
  std::ranges::sort(stretches, {}, [&](const Stretch& stretch) {
    return std::pair(plan_of(stretch.archive).seed, stretch.runs.first);
  });
  return stretches;
}

void Pool::read(std::size_t cell,
                const std::function<void(const RunBlock&, const std::string&)>& visit) const {
  std::int64_t counted_already = 0;
  for (const Stretch& stretch : choose_runs(cell, counted_already)) {
    Archive& archive = archives_[stretch.archive];
    archive.read(cells_[cell], stretch.runs,
                 [&](const RunBlock& block) { visit(block, inputs_[stretch.archive].path); });
    if (stretch.archive >= files_kept_open) archive.close_file();
  }
}

}  // namespace mg
