/// \file
/// What a finished run returns: its measurements, its recording and its samples.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "mg/constants.hpp"
#include "mg/model.hpp"
#include "mg/observer.hpp"

namespace mg {

/// Time averages over the measured steps of one run. docs/physics/model.md defines them.
/// A quantity that the game does not have is mg::not_applicable.
struct Measurements {
  double mean_attendance = not_applicable;  ///< ⟨A⟩
  double variance = not_applicable;         ///< σ², the variance of A
  double sigma1 = not_applicable;           ///< σ1, the standard deviation of the number who chose option 1
  double predictability = not_applicable;   ///< H, the mean square of ⟨A | μ⟩
  double frozen = not_applicable;           ///< The fraction of agents whose best strategy never changed
  double success_rate = not_applicable;     ///< The fraction of agent-steps on the winning option
  double active_fraction = not_applicable;  ///< The fraction of agent-steps that were not sat out
  double variance_first_half = not_applicable;   ///< σ² over the first half of the measured steps
  double variance_second_half = not_applicable;  ///< σ² over the second half
  double success_rate_host = not_applicable;     ///< The success rate of an alloy's first group
  double success_rate_alloy = not_applicable;    ///< The success rate of an alloy's second group
  std::vector<double> p_histogram;               ///< The distribution of p in the evolutionary game

  /// Every column that was measured, including the fields above.
  std::shared_ptr<const std::vector<RunColumn>> columns = {};
  /// The values of all #columns, each starting at its RunColumn::offset.
  std::vector<double> row = {};

  /// Returns the values of a column, or an empty span if the game does not have it.
  /// \param column The column's name, such as "variance".
  std::span<const double> operator[](std::string_view column) const;
};

/// Consecutive measured steps of a run, by default the first ones. Each array is the dataset of the same name
/// in docs/reference/file-format.md, in row-major order, and is empty where it does not apply.
struct Recording {
  std::vector<std::int32_t> attendance;       ///< A at each step
  std::vector<std::int32_t> history;          ///< μ before each step
  std::vector<std::int32_t> winner;           ///< The winner of each step
  std::vector<std::int32_t> strategies;       ///< Ω, as N rows of s strategy numbers
  std::vector<std::int32_t> occupancy;        ///< n_K at each step
  std::vector<std::int32_t> occupancy_rank;   ///< The K of each entry of a sparse #occupancy
  std::vector<std::int32_t> tie_order;        ///< The order in which tied strategies are ranked
  std::vector<std::int32_t> expired_history;  ///< The history of the step that leaves the horizon
  std::vector<double> start_scores;           ///< The strategies' scores before the first recorded step
  std::vector<double> expired_payoff;         ///< The payoff of the step that leaves the horizon
  std::vector<double> relaxation = {};        ///< How the whole run relaxes, including its transient
  std::vector<std::int32_t> links = {};       ///< The graph, as rows of two agents
  std::vector<std::int32_t> followed = {};    ///< Whose strategy each agent played at the first recorded step
  std::vector<std::int32_t> paid_history = {};  ///< The history whose answers were paid at each step
  std::vector<double> paid_payoff = {};         ///< What the answer +1 earned at each step
  std::vector<double> agent_success = {};       ///< Each agent's success rate
  /// Each of OwnGame::series, step after step.
  std::vector<std::vector<double>> series = {};

  /// Compares every array.
  bool operator==(const Recording&) const = default;
};

/// One step from each of Schedule::samples equal stretches of the measured steps.
struct Samples {
  std::vector<std::int64_t> step;            ///< The measured step at which each sample was taken
  std::vector<std::int32_t> attendance;      ///< As in Recording
  std::vector<std::int32_t> history;         ///< As in Recording
  std::vector<std::int32_t> occupancy;       ///< As in Recording
  std::vector<std::int32_t> occupancy_rank;  ///< As in Recording
  /// In the full space, the P net crowds d_R of each sample. Empty where docs/physics/model.md says they are
  /// not taken
  std::vector<double> net_crowds = {};

  /// Compares every array.
  bool operator==(const Samples&) const = default;
};

/// Everything that one finished run returns.
struct RunResult {
  Measurements measured;  ///< The time averages
  Recording recording;    ///< Empty unless the run was recorded
  Samples samples = {};   ///< Empty unless the schedule asks for samples
};

/// Returns whether `occupancy` lists only the occupied ranks, with their K in `occupancy_rank`.
/// \param model The model that was played.
inline bool occupancy_is_sparse(const Model& model) {
  return 2 * model.histories() > std::max(256, 2 * model.agents);
}

/// Returns the number of entries that `occupancy` has for each step.
/// \param model The model that was played.
inline std::int64_t occupancy_columns(const Model& model) {
  return occupancy_is_sparse(model) ? model.agents : 2 * model.histories();
}

}  // namespace mg
