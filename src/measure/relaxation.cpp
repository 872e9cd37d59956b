#include "measure/relaxation.hpp"

#include <utility>

#include "measure/variance.hpp"

namespace mg {

std::vector<std::int64_t> relaxation_edges(const Schedule& schedule) {
  std::vector<std::int64_t> edges = {0};
  for (std::int64_t length = 32; edges.back() + 2 * length <= schedule.total_steps(); length *= 2)
    edges.push_back(edges.back() + length);
  edges.push_back(schedule.total_steps());
  return edges;
}

void Relaxation::observe(const Trace& trace, int steps) {
  for (int t = 0; t < steps;) {
    const std::int64_t left = edges_[variances_.size() + 1] - edges_[variances_.size()] - window_.steps;
    const std::int64_t count = std::min<std::int64_t>(left, steps - t);
    std::int64_t sum = 0, squares = 0;
    for (const std::int64_t end = t + count; t < end; ++t) {
      const std::int64_t attendance = trace[t].attendance();
      sum += attendance;
      squares += attendance * attendance;
    }
    window_ = window_ + StepSums{count, sum, 0, squares};
    if (count == left) variances_.push_back(variance_of(std::exchange(window_, {})));
  }
}

}  // namespace mg
