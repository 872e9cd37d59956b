#pragma once

#include "measure/occupancy/tie_order.hpp"
#include "mg/model.hpp"

namespace mg {

/// What has to be known of a run to count its n_K.
struct CountedRun {
  CountedRun(const Model& model, const OmegaTable& held, std::uint64_t run_seed);

  const OmegaTable& strategies;
  TieOrder ties;
  /// [slot][word of agents][strategy], with a bit for each agent that holds it there.
  std::vector<std::uint64_t> holders;
};

/// The size of CountedRun::holders. It is 0 unless the space is small enough for them to be worth having.
std::int64_t holder_words(const Model& model);

}  // namespace mg
