/// \file
/// How the seed of each run follows from the seed of its job.
#pragma once

#include <cstdint>

#include "mg/model.hpp"

namespace mg {

/// The version of the random streams. It is raised whenever a seed comes to give different results.
inline constexpr int stream_version = 1;

/// Returns the seed that mg_ensemble gives to one run, so that play_run() can reproduce that run.
/// \param job_seed The job's `--seed`.
/// \param model The run's model. Only the parameters that can affect the game enter the seed.
/// \param run The run's number within its cell, from 0.
std::uint64_t run_seed(std::uint64_t job_seed, const Model& model, std::int64_t run);

}  // namespace mg
