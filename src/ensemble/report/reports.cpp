#include "ensemble/report/reports.hpp"

#include <fmt/format.h>

#include <boost/algorithm/string/replace.hpp>
#include <cmath>

#include "base/console.hpp"
#include "ensemble/report/goal_reports.hpp"
#include "ensemble/report/serial_time.hpp"
#include "ensemble/schedule/scheduler.hpp"
#include "job/memory.hpp"
#include "measure/net_crowds.hpp"
#include "model/network.hpp"
#include "play/footprint.hpp"

namespace mg {
namespace {

/// Fitted to files of the basic game: an occupied rank takes about a byte, and its K another one or two.
double packed_step_bytes(const Model& model) {
  const auto columns = static_cast<double>(occupancy_columns(model));
  const double bits =
      occupancy_is_sparse(model) ? 2 + std::min(model.memory, 14) : 2 + std::log2(1 + model.agents / columns);
  return 2 + model.history_bits() / 6.0 + (model.records_k_ranks() ? columns * bits / 8 : 0);
}

double packed_bytes(const Model& model, const Schedule& schedule) {
  double once = 800 + 6.0 * model.agents + (model.is_on_network() ? 3 * mean_links(model) : 0);
  if (model.has_strategy_numbers()) once += 1.0 * model.agents * model.strategies * (model.memory + 2) / 8;
  if (model.records_k_ranks()) once += 3.0 * static_cast<double>(model.histories());
  return once + packed_step_bytes(model) * static_cast<double>(schedule.record_steps);
}

double recorded_datasets(const Model& cell, const Plan& plan) {
  const Schedule schedule = plan.schedule_of(cell);
  return static_cast<double>((plan.recorded_runs() > 0 ? recorded_arrays(cell, schedule).size() : 0) +
                             (plan.sampled_runs() > 0 ? SampleLayout(cell, schedule).arrays().size() : 0));
}

}  // namespace

/// With many small cells, nearly all of the time goes into creating HDF5 groups and datasets.
double merge_seconds(const Plan& plan, const Archive* earlier, double bytes) {
  double seconds = 0;
  for (const Model& cell : plan.cells) seconds += 1.1e-3 + 0.42e-3 * recorded_datasets(cell, plan);
  // The datasets of an earlier file are opened to be read, and again to look for the user's additions.
  if (earlier && earlier->is_complete()) {
    seconds *= 1 + 1.5 * static_cast<double>(earlier->manifest().plan.cells.size()) /
                       static_cast<double>(plan.cells.size());
  }
  return seconds + bytes / 400e6;
}

namespace {

std::string resume_advice(const Manifest& job) {
  std::string command = boost::replace_all_copy(job.command_line + " ", " --overwrite ", " ");
  command.pop_back();
  const bool still_overwrites = job.overwrites && command == job.command_line;  // set in its job file
  return fmt::format("Unless the job is still running, resume it{} with:\n  {}",
                     still_overwrites ? " (after turning off overwrite, which would delete these runs)" : "",
                     command);
}

}  // namespace

double file_bytes(const Plan& plan) {
  double bytes = 0;
  for (const Model& cell : plan.cells) {
    bytes += 8e3 + 4.2e3 * recorded_datasets(cell, plan) +
             8.0 * (row_width(cell) + 2) * static_cast<double>(plan.runs);
    const double net_crowd_bytes = samples_net_crowds(cell) ? 2.0 * static_cast<double>(cell.histories()) : 0;
    bytes += (2 + packed_step_bytes(cell) + net_crowd_bytes) * static_cast<double>(plan.schedule.samples) *
             static_cast<double>(plan.sampled_runs());
    if (plan.recorded_runs() > 0)
      bytes += packed_bytes(cell, plan.schedule_of(cell)) * static_cast<double>(plan.recorded_runs());
  }
  return bytes;
}

double merge_seconds(const Archive& archive) {
  std::error_code gone;
  std::uintmax_t bytes = 0;
  for (const char* extension : {".open", ".seg"}) {
    for (const auto& segment : PartsFolder(archive.path()).files(extension)) {
      if (const std::uintmax_t size = std::filesystem::file_size(segment, gone); !gone) bytes += size;
    }
  }
  if (const std::uintmax_t size = std::filesystem::file_size(archive.path(), gone); !gone) bytes += size;
  return merge_seconds(archive.manifest().plan, nullptr, static_cast<double>(bytes));
}

std::string checkpoint_text(const RunCheckpoints& states, std::string_view pattern) {
  const auto [runs, part] = states.totals();
  if (runs == 0) return "";
  return fmt::format(fmt::runtime(pattern),
                     fmt::format("{} checkpointed ({:.3g}% played)", count_text(runs, "run"),
                                 100 * part / static_cast<double>(runs)));
}

std::string status_report(const Archive& archive) {
  const RunCheckpoints states(archive);
  const Plan& plan = archive.manifest().plan;
  const std::vector<std::string> names = cell_names(plan.cells);
  std::string text;
  for (std::size_t cell = 0; cell < names.size(); ++cell) {
    const CellPlan decided = archive.plan_of(plan.cells[cell]);
    text +=
        fmt::format("{:<28} {:>10} of {}{} runs{}\n", names[cell], archive.finished(plan.cells[cell]).size(),
                    decided.is_decided() ? "" : "about ", decided.runs, cell_note(plan, decided));
  }
  const std::int64_t done = archive.finished_units();
  const double played = static_cast<double>(done) + states.totals().part;
  return text +
         fmt::format("{}: {} runs done ({}%), {}{}\n", archive.path().string(), runs_done_text(archive),
                     static_cast<int>(std::min(100 * played / static_cast<double>(archive.units()),
                                               done < archive.units() ? 99.0 : 100)),
                     checkpoint_text(states, "{}, "),
                     archive.is_complete() ? "complete" : "partial. " + resume_advice(archive.manifest()));
}

std::string plain_engine_note(const Job& job) {
  const auto cells = std::ranges::count_if(
      job.plan.cells, [&](const Model& cell) { return needs_plain_engine(cell, job.simd); });
  if (cells == 0) return "";
  return fmt::format("{} on the plain engine, {}. It is some hundred times slower than the vector engines.\n",
                     cells == std::ssize(job.plan.cells)
                         ? "All cells are played"
                         : fmt::format("{} of the cells will be played", cells),
                     job.simd == "plain" ? "as --simd asks" : "since no other has their rules");
}

std::string dry_run_report(const Job& job, Archive* earlier) {
  const Plan& plan = job.plan;
  double merging = merge_seconds(plan, earlier, file_bytes(plan));
  const std::optional<Plan> stored = earlier ? std::optional(earlier->manifest().plan) : std::nullopt;
  if (earlier) earlier->extend_to({plan, {}, {}, {}});
  if (earlier && earlier->is_complete()) merging = 0;
  const SavedRuns saved_runs = saved_runs_of(plan, earlier);
  const WorkEstimate estimate = Scheduler(plan, saved_runs, 1, job.simd).estimate();
  const double seconds = estimate.seconds_left + merging;
  // Rank 0 holds several copies of the list of cells, and the finished runs of each.
  const double root_bytes = 1e3 * static_cast<double>(plan.cells.size());
  std::string text = job.text + "\n";
  const std::vector<std::string> names = cell_names(plan.cells);
  std::int64_t recorded = 0;
  double bytes = 0;
  for (std::size_t cell = 0; cell < names.size(); ++cell) {
    const CellPlan decided = saved_runs.plan_of(plan.cells[cell]);
    Plan own = plan_for_cell(plan, decided);
    own.cells = {plan.cells[cell]};
    recorded += own.recorded_runs();
    bytes += file_bytes(own);
    text += names[cell] + cell_note(plan, decided) + "\n";
  }
  return text +
         fmt::format(
             "\ncells            {}\n"
             "units            {} ({} recorded, {} still to play)\n"
             "core-hours       {:.3g} (about {} on one core{})\n"
             "memory per rank  {} (or {} with one run at a time, where memory is short){}\n"
             "file size        {} (and as much again during the merge)\n",
             plan.cells.size(), estimate.runs, recorded, estimate.runs - estimate.runs_done, seconds / 3600,
             duration_text(seconds),
             merging >= 1
                 ? fmt::format("; of that, rank 0 alone takes {} to merge the file", duration_text(merging))
                 : "",
             bytes_text(bytes_per_rank(plan, job.simd)), bytes_text(min_bytes_per_rank(plan, job.simd)),
             root_bytes >= 5e6 ? fmt::format("; rank 0 takes {} more", bytes_text(root_bytes)) : "",
             bytes_text(bytes)) +
         serial_time_report(plan, saved_runs, estimate, stored ? &*stored : nullptr, job.simd) +
         undecided_cells_note(plan, saved_runs, job.simd) + plain_engine_note(job);
}

}  // namespace mg
