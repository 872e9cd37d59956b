#include "ensemble/job_self_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "ensemble/mpi/stopwatch.hpp"
#include "mg/play.hpp"
#include "play/self_check.hpp"

namespace mg {
namespace {

constexpr std::int64_t brief_transient = 501, brief_steps = 1500;
constexpr std::size_t brief_cells = 16;
constexpr double brief_seconds_per_run = 0.1, brief_seconds = 0.5;

void check_cell(const Job& job, const Model& cell, Schedule schedule, double max_seconds) {
  // The recorders of the library need no check, and ranking a large space would take most of the time.
  schedule.samples = 0;
  schedule.record_from = 0;
  schedule.record_steps = std::min(schedule.record_steps, schedule.steps);
  check_restarts(cell, schedule, run_seed(job.plan.seed, cell, job.plan.first_run), job.simd, max_seconds);
}

}  // namespace

void self_check_briefly(const Job& job) {
  const std::vector<Model>& cells = job.plan.cells;
  if (!cells[0].own_game) return;
  const Stopwatch watch;
  for (std::size_t turn = 0; turn < std::min(cells.size(), brief_cells); ++turn) {
    // A stride that is a large prime visits the cells out of order, and so varies every swept parameter.
    const Model& cell = cells[turn * 2'654'435'761 % cells.size()];
    Schedule schedule = job.plan.schedule_of(cell);
    schedule.transient = std::min(schedule.transient, brief_transient);
    schedule.steps = std::min(schedule.steps, brief_steps);
    try {
      check_cell(job, cell, schedule, brief_seconds_per_run);
    } catch (const SelfCheckFailure& failure) {
      throw InputError(
          fmt::format("{} Nothing has been played. --skip-self-check plays the job anyway, and "
                      "its results are then wrong if it is ever stopped and resumed.",
                      failure.what()));
    } catch (...) {
      // The job meets the game's own error when it comes to this cell, and reports it with the runs of the
      // other cells saved.
      continue;
    }
    if (watch.seconds() > brief_seconds) return;
  }
}

std::string self_check_fully(const Job& job) {
  for (const Model& cell : job.plan.cells) check_cell(job, cell, job.plan.schedule_of(cell), INFINITY);
  return fmt::format("The self-check passed in {}: a run gives the same bits with and without restarts.\n",
                     count_text(std::ssize(job.plan.cells), "cell"));
}

}  // namespace mg
