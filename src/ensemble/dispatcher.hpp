#pragma once

#include <set>

#include "base/progress_bar.hpp"
#include "ensemble/protocol.hpp"
#include "ensemble/schedule/assignments.hpp"
#include "ensemble/stop/deadline.hpp"
#include "ensemble/stop/signals.hpp"
#include "ensemble/worker_monitor.hpp"
#include "store/output.hpp"

namespace mg {

/// Rank 0 while the runs are played: it deals, saves what comes back, and tells every worker when to stop.
class Dealer {
 public:
  struct Outcome {
    std::int64_t played = 0;
    bool is_done = false;  ///< whether every run that the job needs is saved
    double seconds = 0, busy_seconds = 0;
    std::string stopped_by, error;  ///< the first of each
    bool is_bad_input = false;      ///< of that error
    std::vector<int> awaited;       ///< the workers that have not left, ascending
  };

  Dealer(World& world, const Briefing& briefing, Output& output, const Deadline& deadline,
         ProgressBar::Style style);

  /// Returns once every worker has left or is given up, even after an error.
  Outcome run();

 private:
  void answer(const Message& report);
  void save(const Message& report);
  /// For the part of a run that an earlier start has played.
  void count_earlier(double seconds);
  void take_leave(int rank, const Farewell& farewell);
  void discard_checkpoint(const Assignments::Deal& deal, const std::string& reason);
  std::optional<Assignments::Deal> next_deal();
  void deal_to_parked();
  void keep_time();
  void dismiss_all();
  void warn_once(const std::string& text);
  template <class Action>
  void guarded(Action action);

  World& world_;
  const Briefing& briefing_;
  const Deadline& deadline_;
  Output& output_;
  const Stopwatch clock_;
  Scheduler scheduler_;
  ProgressBar progress_;
  Assignments assignments_;
  Crew crew_;
  std::vector<int> parked_;  // the workers that wait for a batch
  std::set<std::string> warned_;
  double seconds_in_mid_play_ = 0;  // as estimated, of the saved parts of runs that have been dealt
  bool stopping_ = false;
  double next_checkpoint_ = 0, next_roll_ = 0;
  std::optional<double> give_up_at_;  // set once the workers are dismissed
  Outcome outcome_;
};

}  // namespace mg
