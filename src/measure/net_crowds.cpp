#include "measure/net_crowds.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "measure/occupancy/pair_scores.hpp"
#include "model/words.hpp"

namespace mg {
namespace {

/// The strategies in one slot of 64 agents that are in play, each `weight` times.
struct PlayedWord {
  int slot, word;
  std::uint64_t holders;
  std::int64_t weight;
};

std::vector<PlayedWord> played_by_holders(const Model& model, const Trace& trace, int t) {
  std::vector<PlayedWord> played;
  played.reserve(static_cast<std::size_t>(model.strategies) * words_of(model));
  for (int slot = 0; slot < model.strategies; ++slot) {
    const std::uint64_t* const choices =
        trace.choices + (static_cast<std::size_t>(t) * model.strategies + slot) * trace.choice_words;
    for (int word = 0; word < words_of(model); ++word) {
      if (choices[word] != 0) played.push_back({slot, word, choices[word], 1});
    }
  }
  return played;
}

/// On a network several agents can act on one strategy. Each binary digit of their number gets its own words.
std::vector<PlayedWord> played_on_network(const Model& model, const Trace& trace, int t) {
  std::vector<std::int64_t> players(static_cast<std::size_t>(model.agents) * model.strategies);
  for (const std::int32_t strategy : std::span(trace.acted_on + t * trace.agents, trace.agents)) {
    if (strategy >= 0) ++players[strategy];
  }
  std::vector<PlayedWord> played;
  for (std::int64_t weight = 1, largest = std::ranges::max(players); weight <= largest; weight *= 2) {
    for (int slot = 0; slot < model.strategies; ++slot) {
      for (int word = 0; word < words_of(model); ++word) {
        std::uint64_t holders = 0;
        for_each_bit(agents_below(model.agents, word), 0, [&](std::size_t bit) {
          const std::size_t agent = static_cast<std::size_t>(word) * word_agents + bit;
          if ((players[agent * model.strategies + slot] & weight) != 0) holders |= std::uint64_t{1} << bit;
        });
        if (holders != 0) played.push_back({slot, word, holders, weight});
      }
    }
  }
  return played;
}

}  // namespace

bool samples_net_crowds(const Model& model) {
  return model.space == Space::fss && why_samples_lack_crowds(model).empty();
}

std::string why_samples_lack_crowds(const Model& model) {
  if (model.game == Game::evolutionary) return "the evolutionary game has no strategies";
  if (model.alloy_memory) return "the two groups of an alloy have different strategy spaces";
  Model reduced = model;
  reduced.space = Space::rss;
  if (!reduced.has_k_ranks()) return "the game does not set OwnGame::k_ranks";
  if (model.space == Space::rss) return "";
  if (!std::has_single_bit(static_cast<std::uint64_t>(model.histories())))
    return "net crowds need a number of histories that is a power of two";
  if (model.memory > max_net_crowd_memory)
    return fmt::format("net crowds in the full space are limited to m = {}", max_net_crowd_memory);
  return "";
}

void net_crowds_from_attendance(std::span<const std::int64_t> attendance_by_history,
                                std::span<double> net_crowds) {
  std::vector<std::int64_t> buffer;
  const std::span<const std::int64_t> sums = scores_from_net_payoffs(attendance_by_history, buffer);
  const double scale = 1 / static_cast<double>(sums.size());
  for (std::size_t pair = 0; pair < sums.size(); ++pair)
    net_crowds[pair] = static_cast<double>(sums[pair]) * scale;
}

void measure_net_crowds(const Model& model, const Disorder& disorder, const Trace& trace, int t,
                        std::span<double> net_crowds) {
  const std::vector<PlayedWord> played =
      trace.acted_on ? played_on_network(model, trace, t) : played_by_holders(model, trace, t);
  std::int64_t players = 0;
  for (const PlayedWord& each : played) players += each.weight * std::popcount(each.holders);

  std::vector<std::int64_t> attendance(net_crowds.size());
  for (std::uint32_t history = 0; history < attendance.size(); ++history) {
    const std::uint64_t key = disorder.row_key(false, history);
    std::int64_t ones = 0;
    for (const PlayedWord& each : played)
      ones += each.weight * std::popcount(Disorder::answer_word(key, each.slot, each.word) & each.holders);
    attendance[history] = 2 * ones - players;
  }
  net_crowds_from_attendance(attendance, net_crowds);
}

}  // namespace mg
