#include "ensemble/report/serial_time.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/console.hpp"
#include "ensemble/report/reports.hpp"
#include "play/footprint.hpp"

namespace mg {
namespace {

// Rounded from the table "Serial time" of docs/performance.md.
constexpr double saving_seconds_per_byte = 1.5e-9;
/// The ranks of mg_analyze share the cells. But one thread reads and sums each cell, and rank 0 writes them
/// all.
constexpr double analysis_seconds_per_byte = 3e-9, analysis_seconds_per_cell = 2e-3;

struct SerialTime {
  double saving = 0, merge = 0, analysis = 0;
  double longest_run = 0;  ///< which no rank can share with another either

  double total() const { return saving + merge + analysis; }
};

SerialTime serial_time(const Plan& plan, std::int64_t sample_runs, const SavedRuns& saved_runs,
                       const WorkEstimate& work, std::string_view simd) {
  const double fraction_left = 1 - static_cast<double>(work.runs_done) / static_cast<double>(work.runs);
  SerialTime time;
  double largest_cell_bytes = 0;
  for (const Model& cell : plan.cells) {
    Plan own = plan_for_cell(plan, saved_runs.plan_of(cell));
    own.cells = {cell};
    own.sample_runs = sample_runs;
    const double bytes = file_bytes(own);
    time.saving += fraction_left * bytes * saving_seconds_per_byte;
    if (fraction_left > 0) time.merge += merge_seconds(own, nullptr, bytes);
    time.analysis += analysis_seconds_per_cell;
    time.longest_run = std::max(time.longest_run, run_seconds(cell, own.schedule, false, simd));
    largest_cell_bytes = std::max(largest_cell_bytes, bytes);
  }
  time.analysis += largest_cell_bytes * analysis_seconds_per_byte;
  return time;
}

/// With this many ranks the serial part takes as long as the playing. By Amdahl's law, it is also the largest
/// speed-up that any number of ranks gives.
std::int64_t useful_ranks(const SerialTime& time, const WorkEstimate& work) {
  const double ranks = std::min(work.seconds_left / (time.total() + time.longest_run),
                                static_cast<double>(work.runs - work.runs_done));
  return std::llround(std::clamp(ranks, 1.0, 1e15));
}

/// A cap that gives each cell at least as many samples as jobs/paper.ini does, and keeps those that are
/// stored.
std::int64_t suggested_cap(const Plan& plan, const Plan* stored) {
  const std::int64_t cap = std::max<std::int64_t>(32 * 1024 / plan.schedule.samples, 256);
  if (!stored) return cap;
  return stored->sampled_runs() < stored->runs ? plan.sample_runs : std::max(cap, stored->run_range().end);
}

}  // namespace

std::string serial_time_report(const Plan& plan, const SavedRuns& saved_runs, const WorkEstimate& work,
                               const Plan* stored, std::string_view simd) {
  const SerialTime time = serial_time(plan, plan.sample_runs, saved_runs, work, simd);
  std::string text = fmt::format(
      "serial time      {} (saving {}, merge {}, analysis {})\n"
      "useful ranks     {} (past that, the serial time or the longest run leaves little to gain)\n",
      duration_text(time.total()), duration_text(time.saving), duration_text(time.merge),
      duration_text(time.analysis), useful_ranks(time, work));
  if (plan.sampled_runs() == 0) return text;

  const std::int64_t cap = suggested_cap(plan, stored);
  const SerialTime capped = serial_time(plan, cap, saved_runs, work, simd);
  if (time.total() - capped.total() < std::max(0.25, time.total() / 3)) return text;
  return text + fmt::format(
                    "Much of the serial time goes into samples. With --sample-runs {} it would be {}, and {} "
                    "would be useful.\n",
                    cap, duration_text(capped.total()), count_text(useful_ranks(capped, work), "rank"));
}

}  // namespace mg
