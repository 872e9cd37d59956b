// The format versions, and the datasets that a cell has besides its run_columns(). Segments hold the datasets
// in this order, so add new ones at the end.
#pragma once

#include <cstdint>
#include <string_view>
#include <variant>
#include <vector>

#include "job/plan.hpp"
#include "mg/play.hpp"

namespace mg {

/// The newest format that this release reads.
inline constexpr int format_version = 3;

/// The oldest format whose readers understand these cells. A file is written in that format.
int format_for(std::span<const Model> cells);
int format_for(const Plan& plan);

/// The columns of format 1, in their order in a segment. The tables have a fixed place for each.
inline constexpr std::array<std::string_view, 12> format_1_columns = {"mean_attendance",
                                                                      "variance",
                                                                      "sigma1",
                                                                      "predictability",
                                                                      "frozen",
                                                                      "success_rate",
                                                                      "active_fraction",
                                                                      "variance_first_half",
                                                                      "variance_second_half",
                                                                      "success_rate_host",
                                                                      "success_rate_alloy",
                                                                      "p_histogram"};
inline bool is_format_1_column(std::string_view name) {
  return std::ranges::count(format_1_columns, name) > 0;
}

/// How many numbers a row of these columns has.
inline int row_width(std::span<const RunColumn> columns) {
  return columns.back().offset + columns.back().width;
}
inline int row_width(const Model& model) { return row_width(run_columns(model)); }

/// A matrix, or a single column, that is compressed tile by tile.
struct Tiling {
  struct Axis {
    std::string_view name;  ///< empty for the columns of a single column
    std::int64_t size = 1;
    std::int64_t tile = 1;

    std::int64_t tiles() const { return (size + tile - 1) / tile; }
  };

  Axis rows, columns = {};

  std::int64_t tiles() const { return rows.tiles() * columns.tiles(); }
};

/// A tile of this many values fits the second-level cache, and HDF5's chunk cache.
inline constexpr std::int64_t max_tile_values = 1 << 16;

/// Chooses the size of the tiles for a matrix with these axes.
Tiling tiling_of(Tiling::Axis rows, Tiling::Axis columns);

/// A dataset with such a matrix for every recorded run.
struct RecordedArray {
  using Axis = Tiling::Axis;

  std::string_view name, description;
  /// Where a Recording holds it: in a member, or at an index of Recording::series.
  std::variant<std::vector<std::int32_t> Recording::*, std::vector<double> Recording::*, std::size_t> member;
  Axis rows, columns = {};
  /// Whether runs may predate the array. They then have NaN in it, or -1 if it holds integers.
  bool may_be_absent = false;

  bool is_real() const { return member.index() > 0; }
  std::int64_t tiles() const { return rows.tiles() * columns.tiles(); }
  operator Tiling() const { return {rows, columns}; }  // NOLINT(google-explicit-constructor)
};

std::vector<RecordedArray> recorded_arrays(const Model& model, const Schedule& schedule);

inline constexpr std::string_view window_start_description =
    "first step of the window, counted from the start of the transient";
inline constexpr std::string_view window_end_description = "the step after the last of the window";

// What recordings and samples have in common.
inline constexpr std::string_view attendance_description = "A = n1 - n0";
inline constexpr std::string_view history_description =
    "the history that the agents saw, newest outcome in the lowest bit";
inline constexpr std::string_view occupancy_rank_description =
    "K of each entry of occupancy, or 0 for padding";
std::string_view occupancy_description(const Model& model);
Tiling::Axis occupancy_axis(const Model& model);

}  // namespace mg
