#include "ensemble/worker_monitor.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "base/console.hpp"

namespace mg {

WorkerMonitor::WorkerMonitor(Communicator& comm, int workers)
    : comm_(comm), states_(comm.size(), State::exited) {
  std::fill(states_.end() - workers, states_.end(), State::responsive);
}

std::vector<int> WorkerMonitor::active() const {
  std::vector<int> ranks;
  for (int rank = 0; rank < comm_.size(); ++rank) {
    if (states_[rank] != State::exited) ranks.push_back(rank);
  }
  return ranks;
}

bool WorkerMonitor::any_responsive() const {
  return std::ranges::find(states_, State::responsive) != states_.end();
}

std::vector<std::string> WorkerMonitor::check_heartbeats(double seconds) {
  std::vector<int> lost, back;
  silent_.clear();
  for (const int rank : active()) {
    const bool is_silent_now = comm_.seconds_silent(rank) > seconds;
    if (is_silent_now != is_silent(rank)) (is_silent_now ? lost : back).push_back(rank);
    if (is_silent_now) silent_.push_back(rank);
    states_[rank] = is_silent_now ? State::silent : State::responsive;
  }
  std::vector<std::string> warnings;
  if (!lost.empty()) {
    warnings.push_back(fmt::format("no heartbeat for {} from {}; unfinished runs will be reassigned",
                                   duration_text(seconds), names_of(lost)));
  }
  if (!back.empty()) warnings.push_back(fmt::format("heard again from {}", names_of(back)));
  return warnings;
}

std::string WorkerMonitor::names_of(const std::vector<int>& ranks) const {
  const std::vector<std::string>& hosts = comm_.topology().hosts;
  std::map<std::string, std::vector<int>> by_host;
  for (const int rank : ranks) by_host[hosts.empty() ? "this machine" : hosts[rank]].push_back(rank);
  std::string names;
  for (const auto& [host, there] : by_host) {
    names += fmt::format("{}rank{} {} on {}", names.empty() ? "" : "; ", there.size() == 1 ? "" : "s",
                         fmt::join(there, ", "), host);
  }
  return names;
}

}  // namespace mg
