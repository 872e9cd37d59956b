#include "analysis/statistics/cell_statistics.hpp"

#include "model/own_game.hpp"

namespace mg {

CellStatistics::CellStatistics(const Model& model, const Schedule& schedule, std::int64_t partner_rows,
                               std::size_t cells)
    : crowds(model),
      ladder(model),
      model_(model),
      schedule_(schedule),
      partner_rows_(std::min(partner_rows, 2 * model.histories())),
      columns_(run_columns(model)),
      cells_(cells),
      values_(row_width(columns_)) {}

int CellStatistics::offset_of(std::string_view dataset) const {
  const auto column = std::ranges::find(columns_, dataset, &RunColumn::name);
  return column == columns_.end() ? -1 : column->offset;
}

void CellStatistics::add_rows(const RunBlock& block) {
  const std::int64_t width = row_width(columns_);
  const int sigma1 = offset_of("sigma1");
  const int first_half = offset_of("variance_first_half"), second_half = offset_of("variance_second_half");
  for (std::int64_t run = 0; run < block.runs.size(); ++run) {
    const auto row = std::span(block.values).subspan(run * width, width);
    ++runs_;
    for (std::int64_t entry = 0; entry < width; ++entry) values_[entry].add(row[entry]);
    if (owns_its_step(model_)) continue;
    drift_.add(row[second_half] - row[first_half]);
    if (!std::isnan(row[sigma1])) {
      if (first_sigma1.size() < 256) first_sigma1.push_back(row[sigma1]);
      const double shifted = row[sigma1] - first_sigma1[0];
      sigma1_moments_.add({shifted, shifted * shifted});
    }
  }
  for (const SampleChunk& chunk : block.samples.chunks) sampled_runs_ += chunk.runs.within(block.runs).size();
}

std::vector<double> CellStatistics::variances_of(const RunBlock& block, RunRange runs) const {
  const std::int64_t width = row_width(columns_), offset = offset_of("variance");
  std::vector<double> variances(runs.size());
  for (std::int64_t run = runs.first; run < runs.end; ++run)
    variances[run - runs.first] = block.values[(run - block.runs.first) * width + offset];
  return variances;
}

void CellStatistics::add(const RecordedAverages& run, double run_variance) {
  attendance.add(run.series.attendance);
  visits.add(run.series.visits);
  transitions.add(run.series.transitions);
  market.add(run.market, run.series);
  const auto& moments = run.series.moments;
  recorded.add({run_variance, moments[0], moments[1], moments[2], moments[3]});
  if (!run.relaxation.empty()) relaxation.add(run.relaxation);
  sign_predictability.add(run.series.sign_predictability);
  best_success_rate.add(run.rates.best);
  if (!run.rates.histogram.empty()) success_histogram.add(run.rates.histogram);
  crowd_variance_by_step.add(run.first_steps.crowd_variance);
  a2_over_4_by_step.add(run.first_steps.a2_over_4);
  if (run.crowds) add_crowds(*run.crowds, run_variance, moments[1]);
}

void CellStatistics::add(const SampledAverages& run, double run_variance) {
  if (run.crowds) add_crowds(*run.crowds, run_variance, run.squared_attendance);
  add_net_crowds(run.full_space);
}

void CellStatistics::add_crowds(const CrowdAverages& run, double run_variance, double squared_attendance) {
  crowds.add(run, run_variance, squared_attendance);
  ladder.add(run);
  add_net_crowds(run.net_crowds);
}

void CellStatistics::add_net_crowds(const NetCrowdAverages& run) {
  if (run.profile.empty()) return;
  net_crowd_variance.add({run.variance});
  net_crowd_profile.add(run.profile);
}

bool CellStatistics::drifts() const {
  // The probability that any cell in a table of settled cells is reported to drift.
  constexpr double false_alarm_rate = 0.002;
  return p_value(drift(), runs_) < false_alarm_rate / static_cast<double>(cells_);
}

Estimate CellStatistics::mean(std::string_view dataset, int entry) const {
  const int offset = offset_of(dataset);
  return offset < 0 ? Estimate{} : values_[offset + entry].estimate();
}

Estimate CellStatistics::sigma1_spread() const {
  return sigma1_moments_.estimate([](const auto& means, double runs) {
    return std::sqrt(std::max(means[1] - means[0] * means[0], 0.0) * runs / (runs - 1));
  });
}

}  // namespace mg
