// Turns the command line and its job file into a checked Job: what to play, and how to run it.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "base/program.hpp"
#include "job/plan.hpp"

namespace mg {

/// One invocation of mg_ensemble.
struct Job {
  Plan plan;
  std::string text;  ///< A job file that gives this plan.
  Warnings warnings;
  std::vector<std::string> notes;  ///< What was read from each input file.
  std::filesystem::path output;
  std::optional<double> time_limit;
  double checkpoint_every = 0;
  std::string simd;
  bool overwrite = false, dry_run = false, status = false, quiet = false;
  bool self_check = false, skip_self_check = false;
};

/// Merges the command line with its job file and checks everything. Throws InputError.
Job resolve_job(Settings settings);

/// Reads the options that say how the job is run, and not what is played. resolve_job() calls it too.
void read_execution_options(const Settings& settings, Job& job);
/// The lines of Job::text that give the runs, the seed and the schedule.
std::string ensemble_options_text(const Plan& plan);

}  // namespace mg
