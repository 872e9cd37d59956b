// Crowds in the full strategy space: the strategies in play at one step, projected onto the P pairs of the
// reduced space. docs/physics/model.md defines them.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "mg/model.hpp"
#include "mg/trace.hpp"
#include "model/disorder.hpp"

namespace mg {

/// A sample holds P net crowds, so its time and size double with each further bit of memory.
inline constexpr int max_net_crowd_memory = 12;

/// Whether the samples of this model hold net crowds. Those of the reduced space hold n_K instead, from which
/// the net crowds follow.
bool samples_net_crowds(const Model& model);

/// Why the samples of this model hold neither n_K nor net crowds, as a clause for a message. Empty if they
/// hold one of them.
std::string why_samples_lack_crowds(const Model& model);

/// Computes d_R = (1/P) Σ_μ (-1)^popcount(R & μ) A(μ) for all R < P, by a fast Walsh-Hadamard transform. P is
/// a power of two, so the results are exact.
void net_crowds_from_attendance(std::span<const std::int64_t> attendance_by_history,
                                std::span<double> net_crowds);

/// Computes the P net crowds of a run in the full space at step `t` of a trace that holds the choices.
void measure_net_crowds(const Model& model, const Disorder& disorder, const Trace& trace, int t,
                        std::span<double> net_crowds);

}  // namespace mg
