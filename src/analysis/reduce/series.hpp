// Moments and histograms of the attendance and the history in one recorded run.
#pragma once

#include "analysis/reduce/recording_reader.hpp"
#include "analysis/statistics/estimate.hpp"

namespace mg {

/// Time averages over one run's recorded attendance and history.
struct SeriesAverages {
  std::array<double, 4> moments{};  ///< ⟨A⟩, ⟨A²⟩, ⟨A³⟩, ⟨A⁴⟩
  double mean_abs_attendance = 0;   ///< ⟨|A|⟩
  std::vector<double> attendance;   ///< the frequency of each bin of A, from -N up
  std::vector<double> visits;       ///< [history]; empty above max_counted_history_bits
  std::vector<double> transitions;  ///< [history, winning option]; likewise
};

inline constexpr int max_counted_history_bits = 12;

/// The width is even, because A keeps its parity while all agents play.
inline int attendance_bin_width(const Model& model) { return 2 * (model.agents / 256 + 1); }

SeriesAverages reduce_series(const Model& model, const RecordingReader& reader,
                             const PackedRecording& recording, BandCache& attendance);

}  // namespace mg
