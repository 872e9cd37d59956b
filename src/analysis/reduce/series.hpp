// Moments and histograms of the attendance and the history in one recorded run.
#pragma once

#include <array>
#include <vector>

#include "analysis/reduce/recording_reader.hpp"
#include "mg/constants.hpp"

namespace mg {

/// Time averages over one run's recorded attendance and history.
struct SeriesAverages {
  std::array<double, 4> moments{};              ///< ⟨A⟩, ⟨A²⟩, ⟨A³⟩, ⟨A⁴⟩
  double mean_abs_attendance = 0;               ///< ⟨|A|⟩
  double sign_predictability = not_applicable;  ///< θ²; NaN if no history came in both halves of the steps
  std::vector<double> attendance;               ///< the frequency of each bin of A, from -N up
  std::vector<double> visits;                   ///< [history]; empty above max_counted_history_bits
  std::vector<double> transitions;              ///< [history, winning option]; likewise
};

inline constexpr int max_counted_history_bits = 12;

/// The width is even, because A keeps its parity while all agents play.
inline int attendance_bin_width(const Model& model) { return 2 * (model.agents / 256 + 1); }

SeriesAverages reduce_series(const Model& model, const Schedule& schedule, const RecordingReader& reader,
                             const PackedRecording& recording, TileRowCache& attendance);

}  // namespace mg
