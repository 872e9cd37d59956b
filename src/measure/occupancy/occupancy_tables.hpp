// The look-up tables of one run that are needed to count its occupancy n_K.
#pragma once

#include "measure/occupancy/tie_order.hpp"
#include "mg/model.hpp"

namespace mg {

/// Built once from a run's strategies and seed. `held` must outlive it.
struct OccupancyTables {
  OccupancyTables(const Model& model, const OmegaTable& held, std::uint64_t run_seed);

  const OmegaTable& strategies;
  TieOrder ties;
  /// [slot][word of agents][strategy]: a bit for each agent that holds the strategy in that slot.
  std::vector<std::uint64_t> holder_masks;
};

/// The size of OccupancyTables::holder_masks. It is 0 if the strategy space is too large for masks to be
/// faster.
std::int64_t holder_mask_words(const Model& model);

}  // namespace mg
