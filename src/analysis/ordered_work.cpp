#include "analysis/ordered_work.hpp"

#include <system_error>
#include <utility>

namespace mg {

OrderedWork::OrderedWork(int threads, double max_bytes) : max_bytes_(max_bytes) {
  workers_.reserve(threads);
  try {
    while (std::ssize(workers_) + 1 < threads) workers_.emplace_back([this] { run_worker(); });
  } catch (const std::system_error&) {
    // The system refuses more threads. Fewer threads give the same result.
  }
}

OrderedWork::~OrderedWork() {
  const std::scoped_lock lock(mutex_);
  stopping_ = true;
  task_added_.notify_all();
}

void OrderedWork::add(Work work, double bytes) {
  {
    const std::scoped_lock lock(mutex_);
    tasks_.push_back({std::move(work), bytes});
    bytes_ += bytes;
  }
  task_added_.notify_one();
  // This many tasks keep the workers busy while the calling thread writes a cell.
  constexpr std::size_t tasks_per_worker = 12;
  merge_down_to(tasks_per_worker * workers_.size());
}

void OrderedWork::finish() { merge_down_to(0); }

void OrderedWork::run_worker() {
  std::unique_lock lock(mutex_);
  while (true) {
    task_added_.wait(lock, [this] { return stopping_ || started_ < tasks_.size(); });
    if (stopping_) return;
    run_next_task(lock);
    task_done_.notify_one();
  }
}

void OrderedWork::run_next_task(std::unique_lock<std::mutex>& lock) {
  Task& task = tasks_[started_++];  // references into a deque stay valid while it grows
  lock.unlock();
  try {
    task.merge = std::exchange(task.work, {})();
  } catch (...) {
    task.failure = std::current_exception();
  }
  lock.lock();
  task.done = true;
}

void OrderedWork::merge_down_to(std::size_t max_tasks) {
  std::unique_lock lock(mutex_);
  while (!tasks_.empty()) {
    if (tasks_.front().done) {
      Task task = std::move(tasks_.front());
      tasks_.pop_front();
      --started_;
      bytes_ -= task.bytes;
      lock.unlock();
      if (task.failure) std::rethrow_exception(task.failure);
      std::exchange(task.merge, {})();
      lock.lock();
    } else if (tasks_.size() <= max_tasks && bytes_ <= max_bytes_) {
      return;
    } else if (started_ < tasks_.size()) {
      run_next_task(lock);
    } else {
      task_done_.wait(lock);
    }
  }
}

}  // namespace mg
