// Where a game of one's own has its say in the plain engine.
#pragma once

#include <cmath>
#include <limits>

#include "engines/engine.hpp"
#include "engines/plain/random_choice.hpp"
#include "model/own_game.hpp"

namespace mg::plain {

/// For the built-in games: it leaves everything as it is, and scores stay whole numbers of units.
struct NoOwnRule {
  using Score = std::int64_t;

  explicit NoOwnRule(const EngineSetup& /*setup*/) {}

  static Score threshold(const Model& model) { return threshold_in_units(model); }
  static void shortlist(int /*agent*/, std::span<const Score> /*scores*/, Candidates& /*slots*/) {}
  static int action(int /*agent*/, std::uint32_t /*history*/, int usual) { return usual; }
  static int winner(int /*attendance*/, int usual) { return usual; }
  static Score rescore(Holding /*held*/, Step /*step*/, Score score, std::int64_t payoff) {
    return score + payoff;
  }
  static std::uint32_t next_history(Step /*step*/, std::uint32_t usual) { return usual; }
  static void start_measuring() {}
  static std::vector<double> report() { return {}; }
  static void save(GameState& /*state*/) {}
};

/// Asks the user's Rule, in points, and throws InputError for an answer that cannot be.
class OwnRule {
 public:
  using Score = double;

  explicit OwnRule(const EngineSetup& setup);

  static Score threshold(const Model& model);
  void shortlist(int agent, std::span<const Score> scores, Candidates& slots);
  int action(int agent, std::uint32_t history, int usual);
  int winner(int attendance, int usual);
  Score rescore(const Holding& held, Step step, Score score, std::int64_t payoff);
  std::uint32_t next_history(Step step, std::uint32_t usual);
  void start_measuring() { rule_->start_measuring(); }
  std::vector<double> report() const;
  void save(GameState& state) const;

 private:
  [[noreturn]] void refuse(std::string_view function, double answer, std::string_view wanted) const;

  const Model& model_;
  double unit_;
  Generator draws_;
  std::unique_ptr<Rule> rule_;
  std::vector<double> points_;
};

}  // namespace mg::plain
