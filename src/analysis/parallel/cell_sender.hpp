// The part of a parallel analysis that runs on every rank but 0. See protocol.hpp.
#pragma once

#include <functional>

#include "analysis/output/volatility_table.hpp"
#include "analysis/reduction.hpp"
#include "platform/rank_group.hpp"

namespace mg::parallel {

/// Tells rank 0 which runs this rank sees; `pool` is null if it cannot read them. Returns whether all ranks
/// see the same runs, and so share the cells.
bool offer_to_share(RankGroup& ranks, const PooledRuns* pool);

/// Reduces this rank's cells and sends them to rank 0, as it does any error.
void send_cells(RankGroup& ranks, const PooledRuns& pool, const VolatilityTable& table,
                ReductionOptions options, bool with_csv);

}  // namespace mg::parallel
