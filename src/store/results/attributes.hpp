// The attributes that results.h5 and analysis.h5 share, and their reading.
#pragma once

#include <string>

#include "mg/error.hpp"
#include "store/format/manifest.hpp"
#include "store/hdf5/hdf5.hpp"

namespace mg {

/// `content` tells the two kinds of file apart: "results" or "analysis".
void write_file_header(const h5::Group& root, const std::string& content, std::span<const Model> cells,
                       int format);
/// A model with the defaults of the game whose cells the file holds.
Model read_game(const h5::Group& root);

/// A file that cannot be read as what it once may have been, as opposed to a sound file of another kind.
struct DamagedFile : InputError {
  using InputError::InputError;
};

/// The bytes before the HDF5 data, which are the user's. Nothing if it is no HDF5 file.
std::optional<std::int64_t> user_block_size(const std::filesystem::path& path);

/// Throws InputError, with the cause, unless it is a readable results file.
h5::Group open_results(const std::filesystem::path& path);

/// Whether it is a results file of any format, or stands for a job whose runs are in its parts.
bool holds_results(const std::filesystem::path& path);

void write_manifest(const h5::Group& root, const Manifest& manifest);
/// Without the cells.
Manifest read_manifest(const h5::Group& root);

/// Above this many cells, the cost of a group for each begins to show.
inline constexpr std::size_t large_grid_threshold = 256;
/// For the group `cells`.
inline h5::GroupSize cells_group_size(std::size_t cells) {
  return cells > large_grid_threshold ? h5::GroupSize::large : h5::GroupSize::small;
}

void write_parameters(const h5::Group& cell, const Model& model);
/// Throws h5::Error if the value is out of range.
void set_stored(const Parameter& parameter, Model& model, double value);
/// `game` comes from read_game(). Without the Ω table.
Model read_parameters(const h5::Group& cell, Model game);

}  // namespace mg
