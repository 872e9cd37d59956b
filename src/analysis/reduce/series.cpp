#include "analysis/reduce/series.hpp"

namespace mg {

SeriesAverages reduce_series(const Model& model, const RecordingReader& reader,
                             const PackedRecording& recording, BandCache& attendance) {
  const int bin_width = attendance_bin_width(model);
  const bool counted = model.history_bits() <= max_counted_history_bits;
  SeriesAverages series;
  series.attendance.resize(2 * model.agents / bin_width + 1);
  series.visits.resize(counted ? model.shared_histories() : 0);
  series.transitions.resize(2 * series.visits.size());

  double steps = 0;
  std::vector<std::int32_t> history, winner;
  for (std::int64_t band = 0; band < attendance.count(); ++band) {
    steps += static_cast<double>(attendance[band].size());
    for (const std::int64_t a : attendance[band]) {
      ++series.attendance.at(static_cast<std::uint32_t>(a + model.agents) / bin_width);
      series.mean_abs_attendance += static_cast<double>(std::abs(a));
      double power = 1;
      for (double& moment : series.moments) moment += power *= static_cast<double>(a);
    }
    if (!counted) continue;
    reader.read_band(recording, "history", band, history);
    reader.read_band(recording, "winner", band, winner);
    for (std::size_t step = 0; step < history.size(); ++step) {
      ++series.visits.at(history[step]);
      ++series.transitions[2 * history[step] + (winner[step] > 0)];
    }
  }
  for (const std::span<double> sums : std::array<std::span<double>, 4>{series.moments, series.attendance,
                                                                       series.visits, series.transitions}) {
    for (double& sum : sums) sum /= steps;
  }
  series.mean_abs_attendance /= steps;
  return series;
}

}  // namespace mg
