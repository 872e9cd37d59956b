// Writes the group `series` of a cell in analysis.h5.
#pragma once

#include "analysis/statistics/market_statistics.hpp"
#include "store/hdf5/hdf5.hpp"

namespace mg {

void store_series(const h5::Group& series, const MarketStatistics& market, const Schedule& schedule);

}  // namespace mg
