// Estimates the memory and the time that a model needs, before it is played. `simd` is as in PlayOptions.
#pragma once

#include <string_view>

#include "mg/model.hpp"

namespace mg {

/// Whether it is played one agent at a time, because it has no vector engine or `simd` says so.
bool needs_plain_engine(const Model& model, std::string_view simd = "auto");

/// How many runs are played side by side. It has no effect on results.
int runs_per_bundle(const Model& model, const Schedule& schedule, bool recorded,
                    std::string_view simd = "auto");

/// Bytes of one uncompressed recording.
double recording_bytes(const Model& model, const Schedule& schedule);

/// A generous estimate of the memory that each run takes, when this many are played side by side.
double run_bytes(const Model& model, const Schedule& schedule, bool recorded, int runs = 1,
                 std::string_view simd = "auto");

/// Core-seconds of one run on a recent x86 CPU, good to a factor of two or three.
double run_seconds(const Model& model, const Schedule& schedule, bool recorded,
                   std::string_view simd = "auto");

/// The largest size of a run's checkpoint.
double state_bytes(const Model& model, const Schedule& schedule, bool recorded);

}  // namespace mg
