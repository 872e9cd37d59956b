// Collects the time series that an own game records.
#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "mg/constants.hpp"
#include "model/own_game.hpp"

namespace mg {

class SeriesRecorder {
 public:
  /// It records nothing unless the run is recorded and its game declares series.
  SeriesRecorder(const Model& model, const Schedule& schedule, bool is_recorded) {
    if (!is_recorded) return;
    columns_ = series_of(model);
    if (columns_.empty()) return;
    series_.resize(columns_.size());
    row_.resize(columns_.back().offset + columns_.back().width);
    first_ = schedule.transient + schedule.record_from;
    end_ = first_ + schedule.record_steps;
  }

  /// Whether the step with this number, counted from the start of the transient, is recorded.
  bool records(std::int64_t step) const { return step >= first_ && step < end_; }
  /// Where a block that starts at `step` must end, so that every recorded step is the last of its block.
  std::int64_t block_end(std::int64_t step) const {
    return step < end_ ? std::max(step, first_) + 1 : INT64_MAX;
  }

  /// Adds one step, whose values `fill` writes into the span that it is given.
  template <class Fill>
  void add_step(Fill fill) {
    std::ranges::fill(row_, not_applicable);
    fill(std::span(row_));
    for (std::size_t index = 0; index < columns_.size(); ++index) {
      const auto values = row_.begin() + columns_[index].offset;
      series_[index].insert(series_[index].end(), values, values + columns_[index].width);
    }
  }

  std::vector<std::vector<double>> take() { return std::move(series_); }

  /// Saves nothing where there are no series, so the checkpoints of other games keep their form.
  void snapshot(Snapshot& state) {
    for (std::vector<double>& values : series_) state(values);
  }

 private:
  std::vector<RunColumn> columns_;
  std::vector<std::vector<double>> series_;
  std::vector<double> row_;
  std::int64_t first_ = 0, end_ = 0;
};

}  // namespace mg
