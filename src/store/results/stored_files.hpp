// The group /input_files of a results file, which holds the files of an own game's file parameters.
#pragma once

#include "mg/model.hpp"
#include "store/hdf5/hdf5.hpp"

namespace mg {

/// Writes nothing if the model has no files.
void write_input_files(const h5::Group& root, const Model& model);

/// Gives the model the stored files, if its game has file parameters. Throws h5::Error if one is damaged.
Model with_stored_input_files(const h5::Group& root, Model game);

}  // namespace mg
