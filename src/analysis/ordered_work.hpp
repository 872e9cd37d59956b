// A thread pool whose results are merged in a fixed order.
#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace mg {

/// Runs tasks on several threads, and merges their results in the order in which the tasks were added, so
/// that rounding does not depend on the number of threads. Merges run on the calling thread, and may use
/// HDF5.
class OrderedWork {
 public:
  using Merge = std::function<void()>;
  using Work = std::function<Merge()>;

  /// `threads` includes the calling thread. The queue holds a few tasks per thread, up to `max_bytes` in all.
  OrderedWork(int threads, double max_bytes);
  OrderedWork(const OrderedWork&) = delete;
  OrderedWork& operator=(const OrderedWork&) = delete;
  ~OrderedWork();

  /// Both functions merge the results that are ready, and rethrow a task's exception in place of its merge.
  void add(Work work, double bytes = 0);
  void finish();

 private:
  struct Task {
    Work work;
    double bytes;
    Merge merge = {};
    std::exception_ptr failure = {};
    bool done = false;
  };

  void run_worker();
  void run_next_task(std::unique_lock<std::mutex>& lock);
  void merge_down_to(std::size_t max_tasks);

  double max_bytes_;
  std::mutex mutex_;  // guards every member but workers_
  std::condition_variable task_added_, task_done_;
  std::deque<Task> tasks_;
  std::size_t started_ = 0;  // the number of tasks at the front of tasks_ that have been started
  double bytes_ = 0;
  bool stopping_ = false;
  std::vector<std::jthread> workers_;
};

}  // namespace mg
