// Reads and writes the attributes that results.h5 and analysis.h5 share: the header, the job and the
// parameters of each cell.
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

/// The file is corrupt or truncated, as opposed to an intact file of another kind.
struct DamagedFile : InputError {
  using InputError::InputError;
};

/// The size of the user block that precedes the HDF5 data, or nothing if it is not an HDF5 file.
std::optional<std::int64_t> user_block_size(const std::filesystem::path& path);

/// Throws InputError, with the cause, unless it is a readable results file.
h5::Group open_results(const std::filesystem::path& path);

/// Whether it is a results file of any format, or the output of a job whose runs are in its parts folder.
bool holds_results(const std::filesystem::path& path);

void write_manifest(const h5::Group& root, const Manifest& manifest);
/// The plan that it returns has no cells; see find_cells().
Manifest read_manifest(const h5::Group& root);

/// Above this many cells, reading a group for each is slow, and the file also gets a /grid table.
inline constexpr std::size_t large_grid_threshold = 256;
/// The kind of HDF5 group that /cells needs.
inline h5::GroupSize cells_group_size(std::size_t cells) {
  return cells > large_grid_threshold ? h5::GroupSize::large : h5::GroupSize::small;
}

void write_parameters(const h5::Group& cell, const Model& model);
/// Sets a parameter to a value read from a file. Throws h5::Error if the value is out of range.
void set_checked(const Parameter& parameter, Model& model, double value);
/// `game` comes from read_game(). The result lacks the Ω table and the graph.
Model read_parameters(const h5::Group& cell, Model game);

}  // namespace mg
