#include "ensemble/worker_monitor.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "base/console.hpp"

namespace mg {

Crew::Crew(World& world, int players) : world_(world), states_(world.size(), State::gone) {
  std::fill(states_.end() - players, states_.end(), State::answering);
}

std::vector<int> Crew::present() const {
  std::vector<int> ranks;
  for (int rank = 0; rank < world_.size(); ++rank) {
    if (states_[rank] != State::gone) ranks.push_back(rank);
  }
  return ranks;
}

bool Crew::has_anyone_who_answers() const {
  return std::ranges::find(states_, State::answering) != states_.end();
}

std::vector<std::string> Crew::take_roll(double seconds) {
  std::vector<int> lost, back;
  silent_.clear();
  for (const int rank : present()) {
    const bool is_silent_now = world_.silence_of(rank) > seconds;
    if (is_silent_now != is_silent(rank)) (is_silent_now ? lost : back).push_back(rank);
    if (is_silent_now) silent_.push_back(rank);
    states_[rank] = is_silent_now ? State::silent : State::answering;
  }
  std::vector<std::string> warnings;
  if (!lost.empty()) {
    warnings.push_back(fmt::format("no word for {} from {}; unfinished runs will be dealt again",
                                   duration_text(seconds), names_of(lost)));
  }
  if (!back.empty()) warnings.push_back(fmt::format("heard again from {}", names_of(back)));
  return warnings;
}

std::string Crew::names_of(const std::vector<int>& ranks) const {
  const std::vector<std::string>& hosts = world_.place().hosts;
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
