#include "ensemble/stop/deadline.hpp"

#include <cmath>
#include <condition_variable>
#include <functional>
#include <limits>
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
  std::unique_lock held(mutex);
  const std::chrono::duration<double> pause(std::min(seconds, 1e8));  // a clock's count must not overflow
  return !std::condition_variable_any().wait_for(held, stop, pause, [&] { return stop.stop_requested(); });
}

}  // namespace

Deadline::Deadline(Stopwatch start, std::optional<double> given)
    : start_(start),
      seconds_(given.value_or(std::numeric_limits<double>::infinity())),
      margin_(std::clamp(seconds_ / 10, 10.0, 120.0)) {
  const std::optional<double> left = slurm_seconds_left_as_started();
  if (given) {
    is_enforced_ = left && *left < seconds_left() + margin_;
    if (left && is_enforced_) margin_ = *left - seconds_left();
    return;
  }
  if (left) end_job_in(*left);
  if (!is_slurm_job()) return;
  std::promise<void> first_query_done;
  const std::future<void> first_answer = first_query_done.get_future();
  squeue_thread_ = std::jthread(std::bind_front(&Deadline::poll_slurm, this), left.has_value(),
                                std::move(first_query_done));
  // So that a job whose time is up does not begin.
  if (squeue_spread_seconds() < 1) first_answer.wait_for(std::chrono::seconds(1));
}

void Deadline::end_job_in(double seconds) {
  const double end = start_.seconds() + seconds;
  margin_ = slurm_margin(end);
  seconds_ = end - margin_;
  is_enforced_ = std::isfinite(end);
}

double Deadline::seconds_to_wait() const {
  return std::max((seconds_left() + margin_) / 2, is_enforced_ ? 2.0 : 5.0);
}

void Deadline::poll_slurm(const std::stop_token& stop, bool end_is_known,
                          std::promise<void> first_query_done) {
  std::random_device chance;
  const double turn = std::uniform_real_distribution()(chance), delay = turn * squeue_spread_seconds();
  const auto ask = [&] {
    const std::optional<double> left = slurm_seconds_left(stop);
    if (left) end_job_in(*left);
    return left.has_value();
  };

  if (!end_is_known && pause_for(delay, stop)) end_is_known = ask();
  if (!end_is_known && !stop.stop_requested()) {
    warn(ensemble_program(),
         "squeue does not tell this job's time left, and will be asked again; to be sure of stopping before "
         "SLURM does, pass --time-limit");
  }
  first_query_done.set_value();
  for (double retry = 1; !end_is_known; retry = std::min(2 * retry, longest_retry_seconds)) {
    if (!pause_for(retry * (1 + turn) + delay, stop)) return;
    end_is_known = ask();
  }

  for (;;) {
    const double pause = seconds_left() - squeue_timeout_seconds - delay;
    if (pause < clock_slack_seconds || !std::isfinite(pause) || !pause_for(pause, stop) || !ask()) return;
  }
}

}  // namespace mg
