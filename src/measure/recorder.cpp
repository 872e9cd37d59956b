#include "measure/recorder.hpp"

#include <stdexcept>
#include <utility>

#include "model/network.hpp"

namespace mg {

Recorder::Recorder(const Model& model, const Schedule& schedule, const Disorder& disorder,
                   std::uint64_t run_seed, OccupancyCounter& counter)
    : model_(model),
      record_from_(schedule.record_from),
      record_steps_(schedule.record_steps),
      counter_(counter),
      relaxation_(schedule) {
  recording_.strategies = disorder.strategies();
  if (model.is_on_network()) {
    recording_.links = disorder.links();
    if (std::ssize(recording_.links) > 2 * most_links(model))
      throw std::runtime_error("a random graph has more links than its recording can hold");
    recording_.links.resize(2 * most_links(model), -1);
  }
  if (!model.records_k_ranks()) return;
  ranking_.emplace(Ranking{{model, schedule, disorder, run_seed}, {model, disorder.strategies(), run_seed}});
  recording_.tie_order = ranking_->tables.ties.tie_winners();
  OccupancyRows(recording_).reserve(model, schedule.record_steps);
}

void Recorder::snapshot(Snapshot& state) {
  Recording& r = recording_;
  state(r.attendance, r.history, r.winner, r.occupancy, r.occupancy_rank, r.expired_history, r.start_scores,
        r.expired_payoff, r.followed, r.paid_history, r.paid_payoff, relaxation_, wins_);
  if (ranking_) state(ranking_->scores);
}

void Recorder::observe(const Trace& trace, std::int64_t time, int steps) {
  relaxation_.observe(trace, steps);
  if (time >= 0) wins_.observe(trace, steps);
  for (int agent = 0; time == record_from_ && model_.is_on_network() && agent < model_.agents; ++agent)
    recording_.followed.push_back(trace.acted_on[agent] < 0 ? -1 : trace.acted_on[agent] / model_.strategies);
  if (time < record_from_) {
    for (int t = 0; ranking_ && t < steps; ++t) ranking_->scores.observe(trace.paid(t));
  } else if (time < record_from_ + record_steps_) {
    record(trace, steps);
  }
}

void Recorder::record(const Trace& trace, int steps) {
  if (ranking_) record_ranks(trace, steps);
  for (int t = 0; t < steps; ++t) {
    const Step step = trace[t];
    recording_.attendance.push_back(step.attendance());
    recording_.history.push_back(static_cast<std::int32_t>(step.history()));
    recording_.winner.push_back(step.winner());
  }
}

void Recorder::record_ranks(const Trace& trace, int steps) {
  auto& [scores, tables] = *ranking_;
  if (recording_.history.empty()) {
    scores.start();
    for (std::int64_t strategy = 0; strategy < model_.histories(); ++strategy)
      recording_.start_scores.push_back(scores.in_points(strategy));
  }
  const OccupancyRows rows(recording_);
  updates_.clear();
  for (int t = 0; t < steps; ++t) {
    if (scores.follows_rule()) counter_.count(tables, scores.ranking_keys(), trace, t, rows);
    const Step paid = trace.paid(t);
    if (pays_for_another_step(model_)) {
      recording_.paid_history.push_back(static_cast<std::int32_t>(paid.history()));
      recording_.paid_payoff.push_back(static_cast<double>(payoff_in_points(model_.payoff, paid)));
    }
    const std::optional<Step> expired = scores.pay(paid, t, updates_);
    if (!model_.horizon) continue;
    recording_.expired_history.push_back(expired ? static_cast<std::int32_t>(expired->history()) : 0);
    recording_.expired_payoff.push_back(
        expired ? static_cast<double>(payoff_in_points(model_.payoff, *expired)) : 0);
  }
  if (!scores.follows_rule())
    counter_.count_block(tables, scores.ranking_keys(), updates_, trace, steps, rows);
}

Recording Recorder::take() {
  recording_.relaxation = relaxation_.variances();
  recording_.agent_success = wins_.rates();
  return std::move(recording_);
}

}  // namespace mg
