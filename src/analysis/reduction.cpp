#include "analysis/reduction.hpp"

#include <fmt/format.h>

#include <bit>
#include <chrono>

#include "analysis/ordered_work.hpp"
#include "base/console.hpp"
#include "mg/error.hpp"
#include "model/own_game.hpp"
#include "platform/memory_limits.hpp"

namespace mg {
namespace {

/// Estimated costs for the progress bar, in addition to those that RunReducer estimates.
constexpr double seconds_per_cell = 2e-3, seconds_per_row = 1e-7;

/// A task should be long enough to be worth scheduling, and its results small enough to queue. A power of two
/// divides a piece of samples evenly.
std::int64_t runs_per_task(ReductionCost cost) {
  const double runs = std::min(4e-3 / cost.seconds, 1.5e6 / cost.result_bytes);
  return static_cast<std::int64_t>(std::bit_floor(static_cast<std::uint64_t>(std::max(runs, 1.0))));
}

double estimated_seconds(const PooledRuns& pool, const ReductionOptions& options) {
  double seconds = 0;
  for (std::size_t cell = 0; cell < pool.cells().size(); ++cell) {
    if (pool.runs(cell) == 0 || !options.is_selected(cell)) continue;
    const RunReducer reducer(pool.cells()[cell], pool.schedule(cell), options.partner_rows);
    seconds += seconds_per_cell + seconds_per_row * static_cast<double>(pool.runs(cell)) +
               reducer.recording_cost().seconds * static_cast<double>(pool.recorded_runs(cell)) +
               reducer.samples_cost().seconds * static_cast<double>(pool.sampled_runs(cell));
  }
  return seconds;
}

std::int64_t total_runs(const PooledRuns& pool) {
  std::int64_t runs = 0;
  for (std::size_t cell = 0; cell < pool.cells().size(); ++cell) runs += pool.runs(cell);
  return runs;
}

class Reduction {
 public:
  Reduction(const PooledRuns& pool, const ReductionOptions& options)
      : pool_(pool),
        partner_rows_(options.partner_rows),
        is_selected_(options.is_selected),
        progress_(options.progress, 0, total_runs(pool), estimated_seconds(pool, options)),
        work_(options.threads, std::min(memory_limits().machine, memory_limits().process) / 4) {}
  Reduction(const Reduction&) = delete;
  Reduction& operator=(const Reduction&) = delete;
  ~Reduction() { print_error(progress_.finish()); }

  void reduce_all(const CellVisitor& visit) {
    for (std::size_t index = 0; index < pool_.cells().size(); ++index) {
      if (pool_.runs(index) == 0) continue;
      if (!is_selected_(index)) {
        progress_.add(pool_.runs(index), 0);
        continue;
      }
      const auto cell = std::make_shared<Cell>(pool_, index, partner_rows_);
      pool_.read(index, [&](const RunBlock& block, const std::string& file) { add(cell, block, file); });
      enqueue_merge([this, cell, index, &visit] {
        visit(index, cell->statistics);
        advance(0, seconds_per_cell);
      });
    }
    work_.finish();
  }

 private:
  struct Cell {
    Cell(const PooledRuns& pool, std::size_t index, std::int64_t partner_rows)
        : model(pool.cells()[index]),
          reducer(model, pool.schedule(index), partner_rows),
          statistics(model, pool.schedule(index), partner_rows, pool.cells().size()) {
      statistics.settled = pool.settled(index);
    }

    const Model& model;
    const RunReducer reducer;
    CellStatistics statistics;  // only for the caller's thread
    bool needs_example = true;
  };

  void add(const std::shared_ptr<Cell>& cell, const RunBlock& block, const std::string& file) {
    cell->statistics.add_rows(block);
    if (!block.recordings.empty()) add_recordings(cell, block, file);
    if (cell->reducer.samples_hold_crowds()) {
      for (const SampleChunk& piece : block.samples.chunks) add_samples(cell, block, piece, file);
    }
    enqueue_merge(
        [this, runs = block.runs.size()] { advance(runs, seconds_per_row * static_cast<double>(runs)); });
  }

  void add_recordings(const std::shared_ptr<Cell>& cell, const RunBlock& block, const std::string& file) {
    if (std::exchange(cell->needs_example, false)) {
      cell->statistics.example = reporting_damage(file, cell->model, [&] {
        return read_example_run(cell->model, cell->reducer.reader(), block.recordings[0], block.runs.first);
      });
    }
    if (owns_its_step(cell->model)) return cell->statistics.count_recorded_runs(std::ssize(block.recordings));
    const ReductionCost cost = cell->reducer.recording_cost();
    for (RunRange left{block.runs.first, block.runs.first + std::ssize(block.recordings)}; left.size() > 0;) {
      const RunRange runs = left.within({left.first, left.first + runs_per_task(cost)});
      const auto first = block.recordings.begin() + (runs.first - block.runs.first);
      add_task(cell, block, runs, cost, file,
               [recordings = std::vector(first, first + runs.size())](const RunReducer& reducer) {
                 return reducer.reduce(recordings);
               });
      left.first = runs.end;
    }
  }

  void add_samples(const std::shared_ptr<Cell>& cell, const RunBlock& block, const SampleChunk& piece,
                   const std::string& file) {
    const ReductionCost cost = cell->reducer.samples_cost();
    const auto shared = std::make_shared<const SampleChunk>(piece);
    for (RunRange left = piece.runs.within(block.runs); left.size() > 0;) {
      const RunRange runs = left.within({left.first, left.first + runs_per_task(cost)});
      add_task(cell, block, runs, cost, file,
               [shared, runs](const RunReducer& reducer) { return reducer.reduce(*shared, runs); });
      left.first = runs.end;
    }
  }

  /// `reduce` returns the averages of each of these runs. It outlives the block, so it must not refer to it.
  template <class Reduce>
  void add_task(const std::shared_ptr<Cell>& cell, const RunBlock& block, RunRange runs, ReductionCost cost,
                const std::string& file, Reduce reduce) {
    const auto count = static_cast<double>(runs.size());
    auto work = [this, cell, file, seconds = count * cost.seconds, reduce = std::move(reduce),
                 variances = cell->statistics.variances_of(block, runs)]() -> OrderedWork::Merge {
      return [this, cell, seconds, variances,
              averages = reporting_damage(file, cell->model, [&] { return reduce(cell->reducer); })] {
        for (std::size_t run = 0; run < averages.size(); ++run)
          cell->statistics.add(averages[run], variances[run]);
        advance(0, seconds);
      };
    };
    // A reducer's own sums are a few times as large as one run's result.
    work_.add(std::move(work), static_cast<double>(block.bytes()) + (count + 3) * cost.result_bytes);
  }

  template <class Read>
  static std::invoke_result_t<Read> reporting_damage(const std::string& file, const Model& cell, Read read) {
    try {
      return read();
    } catch (const std::bad_alloc&) {
      throw;
    } catch (const std::exception& error) {
      throw InputError(fmt::format("{} is damaged in the cell {} ({})", file, cell_key(cell), error.what()));
    }
  }

  void enqueue_merge(OrderedWork::Merge merge) {
    work_.add([merge = std::move(merge)] { return merge; });
  }

  void advance(std::int64_t runs, double seconds) {
    progress_.add(runs, seconds);
    const std::string text =
        progress_.update(std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count());
    if (!text.empty()) print_error(text);
  }

  const PooledRuns& pool_;
  std::int64_t partner_rows_;
  std::function<bool(std::size_t)> is_selected_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  ProgressBar progress_;
  OrderedWork work_;
};

}  // namespace

void reduce_cells(const PooledRuns& pool, const ReductionOptions& options, const CellVisitor& visit) {
  Reduction(pool, options).reduce_all(visit);
}

}  // namespace mg
