#pragma once

#include <cstdint>
#include <string>

namespace mg {

/// Shows how far the job is, and the time left: a bar on a terminal, sparse lines in a log.
class ProgressBar {
 public:
  enum class Style { none, bar, lines };

  /// `cost` is the estimate for the units not yet done, on any scale.
  ProgressBar(Style style, std::int64_t units_done, std::int64_t units, double cost);

  void add(std::int64_t units, double cost) {
    units_done_ += units;
    cost_done_ += cost;
  }

  /// For the part of `cost` that turns out to have been played before this start.
  void add_resumed_cost(double cost) { cost_earlier_ += cost; }

  /// For a job whose results decide its work. All but `units_done` is a guess while a cell is undecided.
  void revise(std::int64_t units_done, std::int64_t units, double cost_left, std::int64_t undecided_cells) {
    units_done_ = units_done;
    units_ = units;
    cost_ = cost_earlier_ + cost_done_ + cost_left;
    undecided_cells_ = undecided_cells;
  }

  /// What to print after this many seconds; mostly nothing.
  std::string update(double elapsed);
  /// What to print to clear the bar.
  std::string finish() const { return style_ == Style::bar ? "\r\033[K" : ""; }

 private:
  Style style_;
  std::int64_t units_done_, units_, undecided_cells_ = 0;
  double cost_earlier_ = 0, cost_done_ = 0, cost_;
  double next_update_;
};

}  // namespace mg
