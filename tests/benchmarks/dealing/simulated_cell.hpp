// A model of the time, size and σ1 of a cell's runs, for the simulation of large jobs.
#pragma once

#include <array>
#include <map>

#include "ensemble/schedule/scheduler.hpp"

namespace mg {

/// Predicts the runs of one cell under any schedule from a few real runs.
///
/// Their time is linear in the steps. For a job with goals, σ1 nears its limit as t^-0.7
/// (docs/physics/convergence.md) and its noise falls as t^-1/2, with sizes fitted to the job's schedule and
/// to one four times as long. The slowest cells follow that law only later, so their schedules come out too
/// short.
class SimulatedCell {
 public:
  SimulatedCell(const Plan& plan, std::size_t cell);

  int bundle() const { return bundle_; }
  double bytes_per_run(const Batch& batch) const { return measured_like(batch).bytes; }
  /// The time of this many runs of a batch. Those that do not fill a bundle are slower.
  double seconds(const Batch& batch, std::int64_t runs) const;
  /// σ1 of this many runs from 0 on.
  RunValues sigma1(int doublings, std::int64_t runs);

 private:
  struct Played {
    double seconds = 0, bytes = 0;  // of each run
    std::vector<double> sigma1;
  };

  Played play(int doublings, int runs, bool recorded, bool sampled = true) const;
  const Played& measured_like(const Batch& batch) const {
    return measured_[batch.recorded ? 1 : batch.schedule.samples > 0 ? 0 : 2];
  }
  double steps_at(int doublings) const;
  void fit(const Played& longer);

  const Plan& plan_;
  std::size_t cell_;
  int bundle_;
  std::array<Played, 3> measured_;  // a sampled run, a recorded one, and one past --sample-runs
  double lone_run_ = 1;             // its time, in runs of a full bundle
  double seconds_per_step_ = 0;
  // Of σ1: its limit and the spread of that over runs, and its distance and noise under the job's schedule.
  double limit_ = 0, spread_ = 0, drift_ = 0, noise_ = 0;
  std::map<int, std::vector<double>> sigma1_;  // by doublings
};

}  // namespace mg
