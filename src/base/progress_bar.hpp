// Reports the progress of a job or an analysis, with an estimate of the time left.
#pragma once

#include <cstdint>
#include <string>

namespace mg {

/// It is a bar on a terminal, and occasional lines in a log.
class ProgressBar {
 public:
  enum class Style { none, bar, lines };

  /// `cost` is the estimate for the units not yet done, on any scale.
  ProgressBar(Style style, std::int64_t units_done, std::int64_t units, double cost);

  void add(std::int64_t units, double cost) {
    units_done_ += units;
    cost_done_ += cost;
  }

  /// Counts a part of `cost` that a checkpoint has saved, and that therefore takes no time now.
  void add_resumed_cost(double cost) { resumed_cost_ += cost; }

  /// Updates the totals of a job whose results decide its work. They are estimates while a cell is undecided.
  void revise(std::int64_t units_done, std::int64_t units, double cost_left, std::int64_t undecided_cells) {
    units_done_ = units_done;
    units_ = units;
    cost_ = resumed_cost_ + cost_done_ + cost_left;
    undecided_cells_ = undecided_cells;
  }

  /// The text to print after this many seconds. It is empty unless an update is due.
  std::string update(double elapsed);
  /// The text that clears the bar.
  std::string finish() const { return style_ == Style::bar ? "\r\033[K" : ""; }

 private:
  Style style_;
  std::int64_t units_done_, units_, undecided_cells_ = 0;
  double resumed_cost_ = 0, cost_done_ = 0, cost_;
  double next_update_;
};

}  // namespace mg
