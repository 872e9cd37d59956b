#include "analysis/reduce/run_reducer.hpp"

namespace mg {

RunReducer::RunReducer(const Model& model, const Schedule& schedule, std::int64_t partner_rows)
    : model_(model),
      schedule_(schedule),
      f_rows_(std::min(2 * model.histories() <= max_ranks_of_full_f ? max_ranks_of_full_f : partner_rows,
                       distinct_ranks(model))),
      reader_(model, schedule),
      samples_(model, schedule) {}

std::vector<RecordedAverages> RunReducer::reduce(std::span<const PackedRecording> recordings) const {
  const std::int64_t first_steps = first_steps_count(model_, schedule_), ranked_steps = steps_for_crowds();
  std::optional<CrowdReducer> crowds;
  if (ranked_steps > 0) crowds.emplace(model_, schedule_.samples == 0 ? f_rows_ : 0, ranked_steps / 2);
  std::vector<RecordedAverages> runs;
  runs.reserve(recordings.size());
  std::vector<std::int32_t> occupancy, ranks;
  for (const PackedRecording& recording : recordings) {
    TileRowCache attendance(reader_, recording, "attendance");
    RecordedAverages& run =
        runs.emplace_back(RecordedAverages{reduce_series(model_, schedule_, reader_, recording, attendance)});
    run.market = reduce_market(model_, schedule_, attendance, run.series);
    reader_.read_tile_row(recording, "relaxation", 0, run.relaxation);
    std::erase_if(run.relaxation, [](double variance) { return std::isnan(variance); });
    for (double& window : run.relaxation) window = std::sqrt(window) / 2;
    run.rates = reduce_success_rates(model_, reader_, recording);
    if (!crowds) continue;
    std::vector<double> by_step;
    for (std::int64_t tile_row = 0, steps = 0; steps < ranked_steps; ++tile_row) {
      reader_.read_tile_row(recording, "occupancy", tile_row, occupancy);
      reader_.read_tile_row(recording, "occupancy_rank", tile_row, ranks);
      const std::span<const double> added = crowds->add(occupancy, ranks);
      if (steps < first_steps) by_step.insert(by_step.end(), added.begin(), added.end());
      steps += std::ssize(added);
    }
    if (first_steps > 0)
      run.first_steps = first_steps_of(std::span(by_step).first(first_steps), attendance[0]);
    if (schedule_.samples == 0) run.crowds = crowds->finish_run();
  }
  return runs;
}

// A row of tiles is part of one run, or several whole runs.
std::vector<SampledAverages> RunReducer::reduce(const SampleChunk& chunk, RunRange runs) const {
  const std::int64_t samples_per_run = schedule_.samples, columns = occupancy_columns(model_);
  const RunRange rows{(runs.first - chunk.runs.first) * samples_per_run,
                      (runs.end - chunk.runs.first) * samples_per_run};
  std::vector<SampledAverages> averages(runs.size());
  std::vector<std::int32_t> ranks;
  const auto for_each_run_part = [&](std::string_view array, std::int64_t width, auto& values, auto visit) {
    for (std::int64_t tile_row = 0, top = 0; top < rows.end; ++tile_row, top += std::ssize(values) / width) {
      samples_.unpack_tile_row(chunk, array, tile_row, values);
      if (array == "occupancy") samples_.unpack_tile_row(chunk, "occupancy_rank", tile_row, ranks);
      for (RunRange left = rows.within({top, top + std::ssize(values) / width}); left.size() > 0;) {
        const std::int64_t count = std::min(left.size(), samples_per_run - left.first % samples_per_run);
        visit(averages[(left.first - rows.first) / samples_per_run], (left.first - top) * width,
              count * width, (left.first + count) % samples_per_run == 0);
        left.first += count;
      }
    }
  };

  if (!model_.records_k_ranks()) {
    if (!samples_.has_all_arrays(chunk)) return averages;
    FullSpaceReducer reducer(model_);
    std::vector<double> net_crowds;
    for_each_run_part("net_crowds", model_.histories(), net_crowds,
                      [&](SampledAverages& run, std::size_t first, std::size_t count, bool is_last) {
                        reducer.add(std::span(net_crowds).subspan(first, count));
                        if (is_last) run.full_space = reducer.finish_run();
                      });
    return averages;
  }

  std::vector<std::int32_t> integers;
  for_each_run_part("attendance", 1, integers,
                    [&](SampledAverages& run, std::size_t first, std::size_t count, bool is_last) {
                      for (const double attendance : std::span(integers).subspan(first, count))
                        run.squared_attendance += attendance * attendance;
                      if (is_last) run.squared_attendance /= static_cast<double>(samples_per_run);
                    });
  CrowdReducer crowds(model_, f_rows_);
  for_each_run_part("occupancy", columns, integers,
                    [&](SampledAverages& run, std::size_t first, std::size_t count, bool is_last) {
                      crowds.add(std::span(integers).subspan(first, count),
                                 ranks.empty() ? std::span(ranks) : std::span(ranks).subspan(first, count));
                      if (is_last) run.crowds = crowds.finish_run();
                    });
  return averages;
}

// A cell with samples takes its time averages from those.
std::int64_t RunReducer::steps_for_crowds() const {
  return model_.records_k_ranks() && schedule_.samples == 0 ? schedule_.record_steps
                                                            : first_steps_count(model_, schedule_);
}

ReductionCost RunReducer::crowd_cost(std::int64_t steps) const {
  if (!model_.records_k_ranks() || steps == 0) return {0, 0};
  const auto values = static_cast<double>(steps * occupancy_columns(model_));
  const double bytes = 8 * static_cast<double>((f_rows_ + 3) * distinct_ranks(model_)) +
                       32 * std::min(values, 2 * static_cast<double>(model_.histories()));
  return {1e-9 * (100 * static_cast<double>(steps) + 6 * values + bytes / 2), 200 + bytes};
}

ReductionCost RunReducer::recording_cost() const {
  const ReductionCost crowds = crowd_cost(steps_for_crowds());
  const double step_ns = 45 + static_cast<double>(autocorrelation_lags(model_, schedule_)) / 4;
  const double bytes = 18'000 + 16.0 * static_cast<double>(first_steps_count(model_, schedule_)) +
                       std::ldexp(24, std::min(model_.history_bits(), max_counted_history_bits));
  return {
      crowds.seconds + 1e-9 * (10'000 + step_ns * static_cast<double>(schedule_.record_steps) + bytes / 2),
      crowds.result_bytes + bytes};
}

ReductionCost RunReducer::samples_cost() const {
  if (!samples_net_crowds(model_)) return crowd_cost(schedule_.samples);
  const auto pairs = static_cast<double>(model_.histories());
  return {1e-9 * static_cast<double>(schedule_.samples) * pairs * (10 + 3 * model_.memory), 200 + 8 * pairs};
}

}  // namespace mg
