// One small rule for each hook, written as a user would write it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <string>
#include <vector>

#include "mg/own_game.hpp"

namespace benchmark_rules {

/// Scores decay.
class Forgetting : public mg::Rule {
 public:
  explicit Forgetting(const mg::Model& model) : discount_(model.value_of("x")) {}
  double rescore(double score, double payoff) const override { return discount_ * score + payoff; }

 private:
  double discount_;
};

/// The action -1 needs a clear minority to win.
class Handicap : public mg::Rule {
 public:
  int winner(int attendance, int /*usual*/) override { return attendance > 2 ? -1 : 1; }
};

/// The newest bit of the history is sometimes misreported.
class NoisyHistory : public mg::Rule {
 public:
  NoisyHistory(const mg::Model& model, mg::Generator& draws)
      : accuracy_(model.value_of("x")), draws_(draws) {}
  std::uint32_t next_history(mg::Step /*step*/, std::uint32_t usual) override {
    return usual ^ static_cast<std::uint32_t>(draws_.uniform() >= accuracy_);
  }

 private:
  double accuracy_;
  mg::Generator& draws_;
};

/// Some agents do the opposite of what their strategy says.
class Contrarians : public mg::Rule {
 public:
  explicit Contrarians(const mg::Model& model) : contrarians_(model.agents / 10) {}
  int action(int agent, std::uint32_t /*history*/, int usual) override {
    return agent < contrarians_ ? -usual : usual;
  }

 private:
  int contrarians_;
};

/// A strategy that advised what its agent did earns a bonus.
class Habit : public mg::Rule {
 public:
  explicit Habit(const mg::Model& model) : bonus_(1 - model.value_of("x")) {}
  double rescore_held(const mg::HeldStrategy& held, mg::Step /*step*/, double score, double payoff) override {
    return score + payoff + (held.answer == held.action ? bonus_ : 0);
  }

 private:
  double bonus_;
};

/// An agent sits out while its best score is far below 0.
class Cautious : public mg::Rule {
 public:
  void shortlist(int /*agent*/, std::span<const double> scores, std::vector<int>& slots) override {
    if (std::ranges::max(scores) < -5) slots.clear();
  }
};

/// An agent sits out by chance, which takes a random number for each agent and step.
class Idle : public mg::Rule {
 public:
  Idle(const mg::Model& model, mg::Generator& draws) : activity_(model.value_of("x")), draws_(draws) {}
  void shortlist(int /*agent*/, std::span<const double> /*scores*/, std::vector<int>& slots) override {
    if (draws_.uniform() >= activity_) slots.clear();
  }

 private:
  double activity_;
  mg::Generator& draws_;
};

/// An agent draws among all strategies whose scores are near its best, so the rule rewrites every list.
class Tolerant : public mg::Rule {
 public:
  void shortlist(int /*agent*/, std::span<const double> scores, std::vector<int>& slots) override {
    const double best = std::ranges::max(scores);
    slots.clear();
    for (int slot = 0; slot < std::ssize(scores); ++slot) {
      if (scores[slot] >= best - 2) slots.push_back(slot);
    }
  }
};

/// Every tenth step, one agent redraws a strategy.
class Turnover : public mg::Rule {
 public:
  void after_step(mg::Step /*step*/, mg::Agents& agents) override {
    if (agents.steps_played() % 10 == 0)
      agents.redraw_strategy(static_cast<int>(agents.steps_played() / 10 % agents.size()), 0);
  }
};

class LargestAttendance : public mg::Observer {
 public:
  static std::vector<mg::RunColumn> columns(const mg::Model& /*model*/) {
    return {{"largest_attendance", "the largest |A|"}};
  }
  void observe(const mg::Block& block) override {
    for (int step = 0; step < block.size; ++step)
      largest_ = std::max(largest_, std::abs(block[step].attendance()));
  }
  void snapshot(mg::Snapshot& state) override { state(largest_); }
  void report(const mg::Totals& /*totals*/, std::span<double> values) const override { values[0] = largest_; }

 private:
  int largest_ = 0;
};

/// The game that uses this hook, or only an observable.
inline mg::OwnGame game_for(const std::string& hook) {
  const std::map<std::string, mg::RuleFactory> rules = {{"observable", {}},
                                                        {"rescore", mg::rule_of<Forgetting>()},
                                                        {"winner", mg::rule_of<Handicap>()},
                                                        {"next_history", mg::rule_of<NoisyHistory>()},
                                                        {"action", mg::rule_of<Contrarians>()},
                                                        {"rescore_held", mg::rule_of<Habit>()},
                                                        {"shortlist", mg::rule_of<Cautious>()},
                                                        {"random_shortlist", mg::rule_of<Idle>()},
                                                        {"new_shortlist", mg::rule_of<Tolerant>()},
                                                        {"after_step", mg::rule_of<Turnover>()}};
  mg::OwnGame game{.name = hook,
                   .parameters = {{.name = "x", .help = "the rule's constant", .default_value = 0.95}},
                   .rule = rules.at(hook)};
  if (!game.rule) game.observables = {mg::observable_of<LargestAttendance>()};
  return game;
}

}  // namespace benchmark_rules
