// Lists of strings in a form that h5py, Octave and netCDF all read.
#pragma once

#include "store/hdf5/hdf5.hpp"

namespace mg::h5 {

/// Makes valid UTF-8. Each byte that is not part of a UTF-8 character becomes an escape such as \xe9.
std::string as_utf8(std::string_view bytes);

/// Writes a dataset of fixed-length strings, and for netCDF an attribute with the same name and strings.
/// The group must be `large`, and hold nothing but such lists unless they are ASCII.
void store_strings(const Group& group, std::string_view name, const std::vector<std::string>& texts,
                   std::string_view description);

}  // namespace mg::h5
