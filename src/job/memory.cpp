#include "job/memory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "mg/error.hpp"
#include "play/footprint.hpp"

namespace mg {
namespace {

/// The code of the libraries is in memory once for a machine. Each rank has their data, and MPI's buffers.
constexpr double shared_code_bytes = 16 << 20, idle_rank_bytes = 12 << 20;
/// Bundles only add speed, so they may not use all of a machine's memory.
constexpr double fraction_for_bundles = 0.8;

/// Each rank also holds the list of cells.
double rank_bytes(const Plan& plan) {
  return idle_rank_bytes + 200.0 * static_cast<double>(plan.cells.size());
}

double one_run_bytes(const Model& cell, const Plan& plan, std::string_view simd) {
  return run_bytes(cell, plan.longest_schedule(cell), plan.recorded_runs() > 0, 1, simd);
}

const Model& largest_cell(const Plan& plan, std::string_view simd) {
  return *std::ranges::max_element(plan.cells, {},
                                   [&](const Model& cell) { return one_run_bytes(cell, plan, simd); });
}

/// Names the option whose change would make a run fit in `room`.
std::string_view memory_advice(const Model& cell, Schedule schedule, std::string_view simd, double room) {
  const auto fits = [&](const Model& model) { return run_bytes(model, schedule, false, 1, simd) <= room; };
  if (room <= 0) return "give the job more memory";
  if (fits(cell)) return "lower --record-steps, or pass --record-runs 0";
  schedule.samples = 0;
  if (fits(cell)) return "lower --samples";
  Model unlinked = cell;
  unlinked.link_probability = 0;
  unlinked.network = nullptr;
  if (!fits(unlinked)) return "lower --agents, --strategies, --memory, --steps or --horizon";
  return cell.network ? "the links take the memory, so give --network a smaller graph"
                      : "the links take the memory, so lower --link-probability or --agents";
}

InputError memory_error(const Model& cell, const Plan& plan, std::string_view simd, double room,
                        bool is_shared) {
  return InputError{fmt::format("one run of {} needs about {} of memory, and there is {} for it; {}{}",
                                cell_key(cell), bytes_text(one_run_bytes(cell, plan, simd)), bytes_text(room),
                                memory_advice(cell, plan.longest_schedule(cell), simd, room),
                                is_shared ? ", or start fewer ranks on each machine" : "")};
}

}  // namespace

double bytes_per_rank(const Plan& plan, std::string_view simd) {
  double bytes = 0;
  for (const Model& cell : plan.cells) {
    for (const bool recorded : {true, false}) {
      const auto runs =
          std::min<std::int64_t>(runs_per_bundle(cell, plan.longest_schedule(cell), recorded, simd),
                                 plan.runs_by_recording(recorded).size());
      bytes = std::max(bytes, static_cast<double>(runs) * run_bytes(cell, plan.longest_schedule(cell),
                                                                    recorded, static_cast<int>(runs), simd));
    }
  }
  return shared_code_bytes + rank_bytes(plan) + bytes;
}

double min_bytes_per_rank(const Plan& plan, std::string_view simd) {
  return shared_code_bytes + rank_bytes(plan) + one_run_bytes(largest_cell(plan, simd), plan, simd);
}

int fitting_bundle_size(const Model& cell, const Schedule& schedule, bool recorded, double bytes_for_runs,
                        std::string_view simd) {
  int runs = runs_per_bundle(cell, schedule, recorded, simd);
  while (runs > 1 && runs * run_bytes(cell, schedule, recorded, runs, simd) > bytes_for_runs) runs /= 2;
  return runs;
}

MemoryShare share_memory(const Plan& plan, int ranks_on_machine, const MemoryLimits& limits,
                         std::string_view simd) {
  const Model& largest = largest_cell(plan, simd);
  const double needed = one_run_bytes(largest, plan, simd);
  const double programs = shared_code_bytes + ranks_on_machine * rank_bytes(plan);
  const double for_runs = std::max(0.0, limits.machine - programs), room = std::min(for_runs, limits.process);
  if (needed > room)
    throw memory_error(largest, plan, simd, room, ranks_on_machine > 1 && for_runs < limits.process);

  const auto wanted = static_cast<double>(
      plan.goals.settle > 0 ? ranks_on_machine : std::min<std::int64_t>(ranks_on_machine, plan.units()));
  const double busy = std::min(wanted, std::floor(for_runs / needed));
  return {busy < wanted ? static_cast<int>(busy) : ranks_on_machine,
          std::min(limits.process, (fraction_for_bundles * limits.machine - programs) / busy)};
}

std::string bytes_text(double bytes) {
  constexpr std::array units = {"B", "KiB", "MiB", "GiB", "TiB", "PiB"};
  std::size_t unit = 0;
  for (; bytes >= 1000 && unit + 1 < units.size(); ++unit) bytes /= 1024;
  return fmt::format("{:.3g} {}", bytes, units[unit]);
}

}  // namespace mg
