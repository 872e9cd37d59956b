#include "measure/sampler.hpp"

#include <limits>
#include <utility>

#include "measure/net_crowds.hpp"
#include "model/random/streams.hpp"
#include "model/words.hpp"

namespace mg {
namespace {

/// Draws one step from each of `samples` equal intervals. The game has a period of 2P at low m, so evenly
/// spaced steps would see only some of its phases.
std::vector<std::int64_t> draw_sample_steps(const Schedule& schedule, std::uint64_t run_seed) {
  const std::int64_t count = schedule.samples;
  const auto start_of = [&](std::int64_t interval) {  // interval × steps / count, without overflow
    return interval * (schedule.steps / count) + interval * (schedule.steps % count) / count;
  };
  Generator draws = open_stream(run_seed, Stream::sample_steps);
  std::vector<std::int64_t> steps(count);
  for (std::int64_t interval = 0; interval < count; ++interval) {
    const auto length = static_cast<std::uint64_t>(start_of(interval + 1) - start_of(interval));
    std::uint64_t offset = length;
    while (offset >= length) offset = draws.next() >> std::countl_zero(length);
    steps[interval] = start_of(interval) + static_cast<std::int64_t>(offset);
  }
  return steps;
}

bool scores_are_net_wins(const Model& model) {
  return model.uses_only<&Model::history, &Model::theta, &Model::temperature, &Model::thermal_fraction,
                         &Model::threshold, &Model::disorder_seed, &Model::omega, &Model::resource,
                         &Model::link_probability, &Model::network, &Model::sharing, &Model::producers,
                         &Model::majority_fraction>();
}

}  // namespace

Sampler::Sampler(const Model& model, const Schedule& schedule, const Disorder& disorder,
                 std::uint64_t run_seed, OccupancyCounter& counter)
    : model_(model), disorder_(disorder), has_net_crowds_(samples_net_crowds(model)), counter_(counter) {
  samples_.step = draw_sample_steps(schedule, run_seed);
  samples_.attendance.resize(schedule.samples);
  samples_.history.resize(schedule.samples);
  if (has_net_crowds_) samples_.net_crowds.assign(schedule.samples * model.histories(), not_applicable);
  if (!model.records_k_ranks()) return;
  tables_.emplace(model, disorder.strategies(), run_seed);
  OccupancyRows(samples_).reserve(model, schedule.samples);
  if (scores_are_net_wins(model) && schedule.total_steps() < std::numeric_limits<std::int32_t>::max()) {
    net_wins_.resize(model.histories());
  } else {
    scores_.emplace(model, schedule, disorder, run_seed);
  }
}

void Sampler::snapshot(Snapshot& state) {
  state(samples_taken_, samples_.attendance, samples_.history, samples_.occupancy, samples_.occupancy_rank,
        net_wins_);
  if (scores_) state(*scores_);
  // Checkpoints of releases without net crowds end here. The samples that they took keep NaN.
  if (has_net_crowds_ && !(state.restores() && state.at_end())) state(samples_.net_crowds);
}

void Sampler::observe(const Trace& trace, std::int64_t time, int steps) {
  int scored = 0;
  for_each_bit(due(time, steps), 0, [&](std::size_t bit) {
    const int t = static_cast<int>(bit);
    update_scores(trace, std::exchange(scored, t), t);
    samples_.attendance[samples_taken_] = trace[t].attendance();
    samples_.history[samples_taken_] = static_cast<std::int32_t>(trace[t].history());
    if (tables_) count_occupancy(trace, t);
    if (has_net_crowds_) {
      const auto pairs = static_cast<std::size_t>(model_.histories());
      measure_net_crowds(model_, disorder_, trace, t,
                         std::span(samples_.net_crowds).subspan(samples_taken_ * pairs, pairs));
    }
    ++samples_taken_;
  });
  if (samples_taken_ < samples_.step.size()) update_scores(trace, scored, steps);
}

void Sampler::update_scores(const Trace& trace, int first, int end) {
  if (scores_) {
    for (int t = first; t < end; ++t) scores_->observe(trace.paid(t));
  } else if (tables_) {
    std::int32_t* const net_wins = net_wins_.data();
#pragma GCC unroll 4
    for (int t = first; t < end; ++t) {
      const Step step = trace[t];
      net_wins[step.history()] += step.winner();
    }
  }
}

void Sampler::count_occupancy(const Trace& trace, int t) {
  const OccupancyRows rows(samples_);
  if (scores_) return counter_.count(*tables_, scores_->current_keys(counter_.score_buffer), trace, t, rows);
  counter_.count_by_net_wins(*tables_, net_wins_, trace, t, rows);
}

}  // namespace mg
