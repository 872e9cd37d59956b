#include "analysis/reduce/series.hpp"

#include "measure/product_of_halves.hpp"
#include "model/history_map.hpp"

namespace mg {
namespace {

/// θ² = Σ_μ ρ(μ) ⟨sign A | μ⟩². Successive visits to a history are anticorrelated, so the square is taken as
/// the product of the two halves of the recording.
class SignPredictability {
 public:
  SignPredictability(const Model& model, std::int64_t steps)
      : histories_(model.shared_histories()),
        steps_left_in_half_(steps / 2),
        signs_(model.history_bits(), steps) {}

  void add(std::int32_t history, std::int32_t attendance) {
    if (history < 0 || history >= histories_) throw std::runtime_error("a history is out of range");
    const Visits visit{1, int{attendance > 0} - int{attendance < 0}};
    Signs& signs = signs_[history];
    signs.both_halves += visit;
    if (steps_left_in_half_-- > 0) signs.first_half += visit;
  }

  double value() const {
    ProductOfHalves product;
    for (const Signs& signs : signs_.values()) product.add(signs.first_half, signs.both_halves);
    return product.value();
  }

 private:
  struct Signs {
    Visits first_half, both_halves;
  };

  std::int64_t histories_, steps_left_in_half_;
  HistoryMap<Signs> signs_;
};

}  // namespace

SeriesAverages reduce_series(const Model& model, const Schedule& schedule, const RecordingReader& reader,
                             const PackedRecording& recording, TileRowCache& attendance) {
  const int bin_width = attendance_bin_width(model);
  const bool counted = model.history_bits() <= max_counted_history_bits;
  SeriesAverages series;
  series.attendance.resize(2 * model.agents / bin_width + 1);
  series.visits.resize(counted ? model.shared_histories() : 0);
  series.transitions.resize(2 * series.visits.size());

  double steps = 0;
  SignPredictability sign_predictability(model, schedule.record_steps);
  std::vector<std::int32_t> history, winner;
  for (std::int64_t tile_row = 0; tile_row < attendance.count(); ++tile_row) {
    steps += static_cast<double>(attendance[tile_row].size());
    for (const std::int64_t a : attendance[tile_row]) {
      ++series.attendance.at(static_cast<std::uint32_t>(a + model.agents) / bin_width);
      series.mean_abs_attendance += static_cast<double>(std::abs(a));
      double power = 1;
      for (double& moment : series.moments) moment += power *= static_cast<double>(a);
    }
    reader.read_tile_row(recording, "history", tile_row, history);
    const std::span<const std::int32_t> attendances = attendance[tile_row];
    for (std::size_t step = 0; step < history.size(); ++step)
      sign_predictability.add(history[step], attendances[step]);
    if (!counted) continue;
    reader.read_tile_row(recording, "winner", tile_row, winner);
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
  series.sign_predictability = sign_predictability.value();
  return series;
}

}  // namespace mg
