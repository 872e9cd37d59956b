// --replay: plays one run of a results file again as a job of its own, and records its steps.
#pragma once

#include "job/job.hpp"

namespace mg {

class Replay {
 public:
  static bool is_requested(const Settings& settings);

  /// Throws InputError if the file has no such run, or if the window cannot fit in memory.
  explicit Replay(const Settings& settings);

  const Job& job() const { return job_; }
  /// Call when the job is complete. Throws if a column differs in any bit from the stored run's.
  void require_stored_values() const;

 private:
  Job job_;
  std::string source_;
  std::vector<double> stored_;  // a row of run_columns()
};

}  // namespace mg
