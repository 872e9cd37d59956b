// --replay: one run of a results file as a job of its own, with its steps recorded.
#pragma once

#include "job/job.hpp"

namespace mg {

class Replay {
 public:
  static bool is_requested(const Settings& settings);

  /// Throws InputError if the file has no such run, or if the window cannot fit in memory.
  explicit Replay(const Settings& settings);

  const Job& job() const { return job_; }
  /// Of the job's complete output. Throws if a column is not the stored one, bit for bit.
  void require_stored_values() const;

 private:
  Job job_;
  std::string source_;
  std::vector<double> stored_;  // a row of run_columns()
};

}  // namespace mg
