// Writes estimates to HDF5, as one dataset of values and one of errors.
#pragma once

#include <functional>
#include <string>

#include "analysis/statistics/estimate.hpp"
#include "store/hdf5/hdf5.hpp"

namespace mg {

/// Writes the datasets `name` and `name`_err.
void store_estimates(const h5::Group& group, const std::string& name, const h5::Shape& shape,
                     const std::string& description,
                     const std::function<Estimate(std::int64_t)>& estimate_at);

/// Does the same for running means, in rows of `width`. Writes nothing if they are empty.
void store_means(const h5::Group& group, const std::string& name, const RunningMeans& means,
                 const std::string& description, std::int64_t width = 1);

}  // namespace mg
