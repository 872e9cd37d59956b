#pragma once

#include <functional>
#include <string>

#include "analysis/statistics/estimate.hpp"
#include "store/hdf5/hdf5.hpp"

namespace mg {

/// Writes x and x_err.
void store_estimates(const h5::Group& group, const std::string& name, const h5::Shape& shape,
                     const std::string& description,
                     const std::function<Estimate(std::int64_t)>& estimate_at);

/// The same, in rows of `width`. Nothing if there are no means.
void store_means(const h5::Group& group, const std::string& name, const Means& means,
                 const std::string& description, std::int64_t width = 1);

}  // namespace mg
