#pragma once

#include <array>
#include <map>

#include "ensemble/schedule/scheduler.hpp"

namespace mg {

/// Stands for the runs of one cell under any schedule. It is made from a few real runs.
///
/// Their time is linear in the steps. For a job with goals, σ1 nears its limit as t^-0.7
/// (docs/convergence.md) and its noise falls as t^-1/2, with sizes fitted to the job's schedule and to one
/// four times as long. The slowest cells follow that law only later, so their schedules come out too short.
class StandIn {
 public:
  StandIn(const Plan& plan, std::size_t cell);

  int bundle() const { return bundle_; }
  double bytes_per_run(const Batch& batch) const { return each_[batch.recorded].bytes; }
  /// For so many runs of a batch. Those that do not fill a bundle are dearer.
  double seconds(const Batch& batch, std::int64_t runs) const;
  /// Of so many runs from 0 on.
  RunValues sigma1(int doublings, std::int64_t runs);

 private:
  struct Played {
    double seconds = 0, bytes = 0;  // of each run
    std::vector<double> sigma1;
  };

  Played play(int doublings, int runs, bool recorded) const;
  double steps_at(int doublings) const;
  void fit(const Played& longer);

  const Plan& plan_;
  std::size_t cell_;
  int bundle_;
  std::array<Played, 2> each_;  // by whether the run is recorded
  double lone_run_ = 1;         // its time, in runs of a full bundle
  double seconds_per_step_ = 0;
  // Of σ1: its limit and the spread of that over runs, and its distance and noise under the job's schedule.
  double limit_ = 0, spread_ = 0, drift_ = 0, noise_ = 0;
  std::map<int, std::vector<double>> sigma1_;  // by doublings
};

}  // namespace mg
