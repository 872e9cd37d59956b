#include "ensemble/stop/deadline.hpp"

#include <cmath>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <random>

#include "base/console.hpp"
#include "ensemble/stop/slurm_clock.hpp"

namespace mg {
namespace {

/// squeue counts whole seconds, so a deadline that moves by less than this has not moved.
constexpr double clock_slack_seconds = 3;
constexpr double longest_retry_seconds = 300;

/// Returns false if it was stopped.
bool pause_for(double seconds, const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  const std::chrono::duration<double> pause(std::min(seconds, 1e8));  // longer would overflow the clock
  return !std::condition_variable_any().wait_for(lock, stop, pause, [&] { return stop.stop_requested(); });
}

}  // namespace

Deadline::Deadline(Stopwatch start, std::optional<double> time_limit)
    : start_(start), time_limit_(time_limit.value_or(never)) {
  const std::optional<double> left = slurm_seconds_left_as_started();
  if (left) slurm_end_ = start_.seconds() + *left;
  if (!is_slurm_job()) return;
  std::promise<void> first_query_done;
  const std::future<void> first_answer = first_query_done.get_future();
  squeue_thread_ = std::jthread(std::bind_front(&Deadline::poll_slurm, this), left.has_value(),
                                std::move(first_query_done));
  // Wait briefly, so that a job whose time is up does not begin.
  if (squeue_spread_seconds() < 1) first_answer.wait_for(std::chrono::seconds(1));
}

double Deadline::slurm_stop_time() const {
  const double end = slurm_end_;
  return end - slurm_margin(end);
}

double Deadline::margin_end() const {
  return std::min(time_limit_ + margin_for(time_limit_), slurm_end_.load());
}

double Deadline::seconds_to_wait() const {
  // Nothing is known to enforce --time-limit, so a job may overrun that further than SLURM's.
  const double end = margin_end();
  return std::max((end - start_.seconds()) / 2, end == slurm_end_ ? 2.0 : 5.0);
}

void Deadline::poll_slurm(const std::stop_token& stop, bool end_is_known,
                          std::promise<void> first_query_done) {
  std::random_device entropy;
  const double jitter = std::uniform_real_distribution()(entropy), delay = jitter * squeue_spread_seconds();
  const auto query = [&] {
    const std::optional<double> left = slurm_seconds_left(stop);
    if (left) slurm_end_ = start_.seconds() + *left;
    return left.has_value();
  };

  if (!end_is_known && pause_for(delay, stop)) end_is_known = query();
  if (!end_is_known && !stop.stop_requested() && time_limit_ == never) {
    warn(ensemble_program(),
         "squeue does not tell this job's time left, and will be asked again; to be sure of stopping before "
         "SLURM does, pass --time-limit");
  }
  first_query_done.set_value();
  for (double retry = 1; !end_is_known; retry = std::min(2 * retry, longest_retry_seconds)) {
    if (!pause_for(retry * (1 + jitter) + delay, stop)) return;
    end_is_known = query();
  }

  while (slurm_stop_time() < time_limit_) {
    const double pause = seconds_left() - squeue_timeout_seconds - delay;
    if (pause < clock_slack_seconds || !std::isfinite(pause) || !pause_for(pause, stop) || !query()) return;
  }
}

}  // namespace mg
