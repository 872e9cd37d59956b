// The datasets of a cell. Segments hold them in this order, so a change here raises format_version.
#pragma once

#include <cstdint>
#include <string_view>
#include <variant>
#include <vector>

#include "mg/play.hpp"

namespace mg {

inline constexpr int format_version = 1;

/// A dataset with `width` numbers for every run.
struct RunColumn {
  std::string_view name, description;
  int offset, width;  ///< within a run's row of values
};

std::vector<RunColumn> run_columns(const Model& model);
int row_width(const Model& model);
void append_row(const Model& model, const Measurements& measured, std::vector<double>& values);

/// A dataset with a matrix, or a single column, for every recorded run. It is compressed tile by tile.
struct RecordedArray {
  struct Axis {
    std::string_view name;  ///< empty for the columns of a single column
    std::int64_t size = 1;
    std::int64_t tile = 1;

    std::int64_t tiles() const { return (size + tile - 1) / tile; }
  };

  std::string_view name, description;
  std::variant<std::vector<std::int32_t> Recording::*, std::vector<double> Recording::*> member;
  Axis rows, columns = {};

  bool is_real() const { return member.index() == 1; }
  std::int64_t tiles() const { return rows.tiles() * columns.tiles(); }
};

std::vector<RecordedArray> recorded_arrays(const Model& model, const Schedule& schedule);

}  // namespace mg
