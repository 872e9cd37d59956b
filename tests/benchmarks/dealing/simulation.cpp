// Measures rank 0's costs, and feeds them to a discrete-event simulation that drives the real Scheduler.
// usage: mpirun -n 2 dealing_benchmark JOB_FILE... SCRATCH_FILE
#include <fmt/format.h>

#include <cmath>
#include <queue>

#include "benchmarks/dealing/costs.hpp"
#include "benchmarks/dealing/simulated_archive.hpp"
#include "ensemble/batch_runner.hpp"
#include "ensemble/mpi/stopwatch.hpp"
#include "job/job.hpp"
#include "job/memory.hpp"

namespace mg {
namespace {

/// Assumed, for a cluster's network and nodes.
constexpr double latency_seconds = 50e-6, speed_spread = 0.2;
/// A BatchRunner sends its results at least this often, between bundles.
constexpr double max_buffered_seconds = 2;

struct Outcome {
  double seconds = 0, worker_seconds = 0, dispatcher_seconds = 0, bytes = 0;
  std::int64_t most_runs = 0, most_steps = 0;  // of any cell
};

/// Each event is a worker's message reaching rank 0, which answers one at a time. A worker waits for each
/// answer.
class Simulation {
 public:
  Simulation(const Plan& plan, int ranks, const DispatcherCosts& dispatcher,
             std::vector<SimulatedCell>& cells)
      : dispatcher_(dispatcher),
        cells_(cells),
        archive_(plan, cells),
        scheduler_(plan, archive_.saved_runs(), worker_count(ranks)),
        workers_(worker_count(ranks)) {}

  Outcome run() {
    for (std::size_t worker = 0; worker < workers_.size(); ++worker) events_.emplace(0, worker);
    while (!scheduler_.is_done()) {
      if (events_.empty()) throw std::logic_error("the job is not done, yet there is nothing to assign");
      const auto [arrival, worker] = events_.top();
      events_.pop();
      answer(arrival, worker);
      assign_to_idle_workers();
    }
    double& now = outcome_.seconds;
    for (; !events_.empty(); events_.pop())  // speculative runs that are still being played
      outcome_.worker_seconds -=
          std::clamp(events_.top().first - now, 0.0, workers_[events_.top().second].playing);
    for (const CellPlan& cell : archive_.decided()) {
      outcome_.most_runs = std::max(outcome_.most_runs, cell.runs);
      outcome_.most_steps = std::max(outcome_.most_steps, cell.schedule.total_steps());
    }
    return outcome_;
  }

 private:
  struct Worker {
    Batch left = {}, held = {};
    double playing = 0;  // the seconds that `held` has taken
  };
  using Event = std::pair<double, std::size_t>;

  void spend(double seconds) {
    outcome_.seconds += seconds;
    outcome_.dispatcher_seconds += seconds;
  }

  void answer(double arrival, std::size_t worker) {
    double& now = outcome_.seconds;
    if (arrival > now) now = arrival + poll_interval(arrival - now, max_root_poll_interval);
    const Batch held = workers_[worker].held;
    if (held.runs.size() == 0) return idle_workers_.push({arrival, worker});
    const double bytes = static_cast<double>(held.runs.size()) * cells_[held.cell].bytes_per_run(held);
    spend(dispatcher_.per_block + dispatcher_.per_byte * bytes);
    outcome_.bytes += bytes;
    archive_.save(held);
    scheduler_.count_saved(held);
    advance_worker(worker, now + latency_seconds);
  }

  void assign_to_idle_workers() {
    for (; !idle_workers_.empty(); idle_workers_.pop()) {
      const std::optional<Batch> batch = scheduler_.next_batch();
      if (!batch) return;
      spend(dispatcher_.per_request);
      const auto [asked, worker] = idle_workers_.front();
      workers_[worker].left = *batch;
      const double told = outcome_.seconds + latency_seconds;
      advance_worker(worker, told + poll_interval(told - asked, max_worker_poll_interval));
    }
  }

  /// Up to its next message: a block of results or, with no runs left, a request.
  void advance_worker(std::size_t index, double start) {
    auto& [left, held, playing] = workers_[index];
    const SimulatedCell& cell = cells_[left.cell];
    const double bundles =
        std::min(std::ceil(BatchRunner::max_buffered_bytes / cell.bytes_per_run(left) / cell.bundle()),
                 std::max(1.0, max_buffered_seconds / cell.seconds(left, cell.bundle())));
    held = left;
    held.runs = left.runs.within({0, left.runs.first + static_cast<std::int64_t>(bundles) * cell.bundle()});
    left.runs.first += held.runs.size();
    const double speed = 1 - speed_spread * static_cast<double>(index) / static_cast<double>(workers_.size());
    playing = cell.seconds(held, held.runs.size()) / speed;
    outcome_.worker_seconds += playing;
    events_.emplace(start + playing + latency_seconds, index);
  }

  const DispatcherCosts& dispatcher_;
  const std::vector<SimulatedCell>& cells_;
  SimulatedArchive archive_;
  Scheduler scheduler_;
  std::vector<Worker> workers_;
  std::priority_queue<Event, std::vector<Event>, std::greater<>> events_;
  std::queue<Event> idle_workers_;  // the requests that wait for a batch
  Outcome outcome_;
};

Plan plan_of(const char* job_file) { return resolve_job({{"config", {job_file, "JOB_FILE"}}}).plan; }

/// The job as it is and, unless it decides its own runs, with enough of them for a minute.
void report(const char* job_file, const DispatcherCosts& dispatcher) {
  const Plan given = plan_of(job_file);
  std::vector<SimulatedCell> cells;
  cells.reserve(given.cells.size());
  // Nearly all the runs of an enlarged job are past --sample-runs.
  Schedule usual = given.schedule;
  if (given.sample_runs != Plan::all_runs) usual.samples = 0;
  double seconds_per_run = 0;
  for (std::size_t index = 0; index < given.cells.size(); ++index) {
    const SimulatedCell& cell = cells.emplace_back(given, index);
    seconds_per_run += cell.seconds({.runs = {}, .schedule = usual}, cell.bundle()) / cell.bundle();
  }
  for (const bool is_enlarged : {false, true}) {
    if (is_enlarged && given.goals.any()) break;
    for (const int ranks : {256, 4096}) {
      Plan plan = given;
      if (is_enlarged) plan.runs = std::llround(60 * ranks / seconds_per_run);
      const Outcome outcome = Simulation(plan, ranks, dispatcher, cells).run();
      fmt::print("| `{}`{} | {} | {} | {} | {} | {:.3g} | {:.1f} s | {:.1f}% | {:.1f}% |\n",
                 std::filesystem::path(job_file).filename().string(),
                 is_enlarged ? ", with runs for a minute" : "", ranks, outcome.most_runs, outcome.most_steps,
                 bytes_text(outcome.bytes), outcome.worker_seconds / 3600, outcome.seconds,
                 100 * outcome.worker_seconds / worker_count(ranks) / outcome.seconds,
                 100 * outcome.dispatcher_seconds / outcome.seconds);
    }
  }
}

}  // namespace
}  // namespace mg

int main(int argc, char** argv) {
  mg::Communicator comm({.with_mpi = true});
  if (argc < 3 || comm.size() != 2) return 2;
  const mg::DispatcherCosts costs = mg::measure_dispatcher(comm, mg::plan_of(argv[1]), argv[argc - 1]);
  if (comm.rank() > 0) return 0;
  fmt::print(
      "\nRank 0, measured: {:.1f} µs a request, {:.1f} µs a block, {:.2f} ms a MiB. The rest is simulated. "
      "Under\n"
      "goals, σ₁ is drawn from a fit to each cell's first runs, and workers count as busy while they play "
      "guesses.\n\n"
      "| job | ranks | most runs a cell | most steps a run | saved | core-hours | wall time | workers busy | "
      "rank 0 busy |\n"
      "| --- | --- | --- | --- | --- | --- | --- | --- | --- |\n",
      1e6 * costs.per_request, 1e6 * costs.per_block, 1e3 * costs.per_byte * (1 << 20));
  for (const char* job_file : std::span(argv + 1, argc - 2)) mg::report(job_file, costs);
}
