// Names the axes of the datasets in analysis.h5, so that xarray and netCDF can read them.
#pragma once

#include "store/hdf5/hdf5.hpp"

namespace mg {

/// Gives every axis of every dataset in a finished group of analysis.h5, and in its subgroups, a dimension
/// scale. `name` is the group's own.
void name_axes(const h5::Group& group, const std::string& name);

}  // namespace mg
