#include "ensemble/dispatcher.hpp"

#include <fmt/format.h>

#include "base/console.hpp"

namespace mg {
namespace {

constexpr double tick_seconds = 0.02, roll_seconds = 0.25;
/// The longest that a worker which answers is given to end its step and hand in its states.
constexpr double farewell_seconds = 60;

}  // namespace

Dealer::Dealer(World& world, const Briefing& briefing, Output& output, const Deadline& deadline,
               ProgressBar::Style style)
    : world_(world),
      briefing_(briefing),
      deadline_(deadline),
      output_(output),
      scheduler_(briefing.job.plan, ledger_of(briefing.job.plan, &output.archive()),
                 players_among(world.size()), briefing.simd),
      progress_(style, briefing.job.plan.units() - scheduler_.units_left(), briefing.job.plan.units(),
                scheduler_.seconds_left()),
      assignments_(briefing.job.plan, scheduler_, output.checkpoints(), world.size(),
                   [this](const Batch& batch, double part) { count_earlier(part * batch.seconds_per_run); }),
      crew_(world, players_among(world.size())) {
  if (world.size() == 1) return;
  const auto bytes = std::make_shared<const std::string>(briefing.encode());
  for (int rank = 1; rank < world.size(); ++rank) world.order(rank, tag::briefing, bytes);
}

/// After a fault, as of the disk, the workers are still dismissed and heard out.
template <class Action>
void Dealer::guarded(Action action) {
  try {
    action();
  } catch (const std::exception&) {
    if (outcome_.error.empty()) outcome_.error = current_exception_message();
    stopping_ = true;
  }
}

Dealer::Outcome Dealer::run() {
  while (crew_.has_anyone_who_answers() && (!give_up_at_ || clock_.seconds() < *give_up_at_)) {
    if (const std::optional<Message> report = world_.next_report(tick_seconds))
      guarded([&] { answer(*report); });
    keep_time();
    guarded([&] { deal_to_parked(); });
  }
  outcome_.is_done = scheduler_.is_done();
  outcome_.seconds = clock_.seconds();
  outcome_.awaited = crew_.present();
  if (outcome_.stopped_by.empty()) outcome_.stopped_by = "the silence of every worker";
  if (!give_up_at_) dismiss_all();
  if (stopping_ || !outcome_.is_done) guarded([&] { output_.flush(); });
  if (!outcome_.awaited.empty()) warn_once("no longer waiting for " + crew_.names_of(outcome_.awaited));
  print_error(progress_.finish());
  return outcome_;
}

void Dealer::answer(const Message& report) {
  const int rank = report.source;
  switch (report.tag) {
    case tag::ready: assignments_.release(rank); return parked_.push_back(rank);
    case tag::results:
    case tag::states: return save(report);
    case tag::refusal: return discard_checkpoint(assignments_.owed_by(rank), "does not fit: " + report.bytes);
    case tag::warning: return warn_once(report.bytes);
    default: return take_leave(rank, Farewell::decode(report.bytes));
  }
}

void Dealer::save(const Message& report) {
  const auto header = Snapshot(report.bytes).read<RecordHeader>();
  if (!assignments_.is_due(report.source, header)) return;
  const double seconds_per_run = assignments_.owed_by(report.source).batch.seconds_per_run;
  const double part_before = output_.checkpoints().fraction_done(header.cell, header.runs);
  if (report.tag == tag::states) {
    output_.save_checkpoint(report.bytes);
    const double gained =
        (output_.checkpoints().fraction_done(header.cell, header.runs) - part_before) * seconds_per_run;
    seconds_in_mid_play_ += gained;
    return progress_.add(0, gained);
  }
  const std::int64_t runs = output_.save(report.bytes).size();
  outcome_.played += runs;
  seconds_in_mid_play_ -= part_before * seconds_per_run;
  progress_.add(runs, (static_cast<double>(runs) - part_before) * seconds_per_run);
  assignments_.count_saved(report.source, header.runs);
}

void Dealer::count_earlier(double seconds) {
  seconds_in_mid_play_ += seconds;
  progress_.add_resumed_cost(seconds);
}

void Dealer::take_leave(int rank, const Farewell& farewell) {
  crew_.leave(rank);
  assignments_.release(rank);
  outcome_.busy_seconds += farewell.busy_seconds;
  if (outcome_.stopped_by.empty()) outcome_.stopped_by = farewell.signal;
  if (outcome_.error.empty() && !farewell.error.empty()) {
    outcome_.error = fmt::format("rank {}: {}", rank, farewell.error);
    outcome_.is_bad_input = farewell.is_bad_input;
  }
  if (!farewell.signal.empty() || !farewell.error.empty()) stopping_ = true;
}

void Dealer::discard_checkpoint(const Assignments::Deal& deal, const std::string& reason) {
  if (!deal.from) return;
  const auto fraction_done = [&] {
    return output_.checkpoints().fraction_done(deal.cell_id, deal.batch.runs);
  };
  const double before = fraction_done();
  output_.discard_checkpoint(*deal.from);
  count_earlier((fraction_done() - before) * deal.batch.seconds_per_run);
  warn_once(fmt::format("{} {}; its runs go on from {}", deal.from->file_name(), reason,
                        fraction_done() > 0 ? "an earlier state" : "their start"));
}

/// A silent worker keeps its runs until another is free to take them, as it may yet come back.
std::optional<Assignments::Deal> Dealer::next_deal() {
  for (const int rank : crew_.silent()) {
    if (!assignments_.owes(rank)) continue;
    assignments_.release(rank);
    world_.order(rank, tag::drop);
    break;
  }
  return assignments_.next();
}

void Dealer::deal_to_parked() {
  while (!stopping_ && !give_up_at_) {
    const auto worker = std::ranges::find_if(parked_, [&](int rank) { return !crew_.is_silent(rank); });
    const std::optional<Assignments::Deal> deal = worker == parked_.end() ? std::nullopt : next_deal();
    if (!deal) return;
    if (deal->from) {
      // States are read from the disk only as fast as the workers take them.
      if (world_.is_congested()) return assignments_.put_back(deal->batch);
      std::optional<std::string> record = output_.checkpoints().read(*deal->from);
      if (!record) {
        discard_checkpoint(*deal, "is damaged");
        assignments_.put_back(deal->batch);
        continue;
      }
      world_.order(*worker, tag::states, std::move(*record));
    }
    Snapshot order;
    order.write(deal->batch);
    world_.order(*worker, tag::batch, order.take());
    assignments_.assign(*worker, *deal);
    parked_.erase(worker);
  }
}

void Dealer::keep_time() {
  const double now = clock_.seconds();
  guarded([&] { output_.require_lock(); });
  if (!stopping_ && (stop_signal() || deadline_.has_passed())) {
    outcome_.stopped_by = stop_signal() ? stop_signal() : "the time limit";
    stopping_ = true;
    next_checkpoint_ = now;  // a SIGKILL may be a second away
  }
  if (!give_up_at_ && (stopping_ || scheduler_.is_done())) dismiss_all();
  if (now >= next_checkpoint_) {
    guarded([&] { output_.start_sync(); });
    next_checkpoint_ = now + briefing_.checkpoint_seconds / 2;
  }
  if (now >= next_roll_) {
    const Patience patience = world_.patience();
    const auto warnings =
        crew_.take_roll(give_up_at_ ? patience.with_leaving_worker() : patience.with_worker);
    if (!give_up_at_ && !warnings.empty()) {
      print_error(progress_.finish());
      for (const std::string& text : warnings) warn(ensemble_program(), text);
    }
    next_roll_ = now + roll_seconds;
  }
  const Outlook& outlook = scheduler_.outlook();
  progress_.revise(outlook.runs_done, outlook.runs,
                   std::max(0.0, outlook.seconds_left - seconds_in_mid_play_), outlook.undecided_cells);
  if (const std::string text = progress_.update(now); !text.empty()) print_error(text);
}

void Dealer::dismiss_all() {
  give_up_at_ = clock_.seconds() + std::min(farewell_seconds, deadline_.seconds_to_wait());
  for (const int rank : crew_.present()) world_.order(rank, tag::stop);
}

void Dealer::warn_once(const std::string& text) {
  if (!warned_.insert(text).second) return;
  print_error(progress_.finish());
  warn(ensemble_program(), text);
}

}  // namespace mg
