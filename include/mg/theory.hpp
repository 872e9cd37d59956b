/// \file
/// The predictions of theory. Equation numbers are those of Hart and Johnson, cond-mat/0212088; see
/// docs/physics/theory.md.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace mg::theory {

/// N, m and s. The functions below throw InputError if one is out of range.
struct Shape {
  int agents;      ///< N
  int memory;      ///< m
  int strategies;  ///< s
};
/// N, m and s.
using GameSize = Shape;

/// Returns the number of agents who play the strategy of rank K when Ω is flat (Eq. 23).
/// \param shape N, m and s.
/// \param rank K, from 1 to 2P.
double n_flat(Shape shape, std::int64_t rank);

/// Returns Eq. 23 rounded to whole agents: the non-zero n_Q, which sum to N.
/// \param shape N, m and s.
std::vector<int> n_granular(Shape shape);

/// Returns σ1 for agents who toss coins, √N / 2.
/// \param shape N, m and s.
double sigma1_coin(Shape shape);

/// Returns σ1 in the delta-f form: Eq. 19 with Eq. 23, which is Eq. 27 at s = 2.
/// \param shape N, m and s.
double sigma1_delta_f(Shape shape);

/// Returns σ1 in the flat-f form: Eq. 30 with Eq. 23 and f = 1/2P, which is Eq. 31 at s = 2.
/// \param shape N, m and s.
double sigma1_flat_f(Shape shape);

/// Returns σ1 for large m (Eq. 34), or nothing where 2P ≤ N.
/// \param shape N, m and s.
std::optional<double> sigma1_high_m(Shape shape);

/// Returns the analytic σ1 of Eq. 40.
/// \param shape N, m and s.
double sigma1_analytic(Shape shape);

/// The theory for agents who share their strategies on a random graph. Without links it is that above.
namespace network {

/// Returns the number of agents who play the strategy of rank K when Ω is flat.
/// \param shape N, m and s.
/// \param link_probability The probability that two agents are linked.
/// \param rank K, from 1 to 2P.
double n_flat(Shape shape, double link_probability, std::int64_t rank);

/// Returns σ1 in the delta-f form.
/// \param shape N, m and s.
/// \param link_probability The probability that two agents are linked.
double sigma1_delta_f(Shape shape, double link_probability);

/// Returns σ1 in the flat-f form.
/// \param shape N, m and s.
/// \param link_probability The probability that two agents are linked.
double sigma1_flat_f(Shape shape, double link_probability);

}  // namespace network

/// The replica-symmetric solution at one α.
struct Replica {
  double q;              ///< The order parameter Q
  double h_over_n;       ///< The predictability H/N
  double sigma2_over_n;  ///< The volatility σ²/N
  double frozen;         ///< The fraction of frozen agents
};

/// Returns the solution of Challet, Marsili and Zecchina (cond-mat/9904392) for s = 2, linear payoff, random
/// history and large N, or nothing at or below α_c = 0.3374.
/// \param alpha α = P/N.
std::optional<Replica> replica(double alpha);

/// A solution for large N in the full space, with linear payoff and random history; see
/// docs/physics/theory.md. The functions below return nothing at or below the transition, and throw
/// InputError for an impossible game.
struct Solution {
  double h_over_n;                             ///< The predictability H/N
  double sigma2_over_n;                        ///< The volatility σ²/N
  std::optional<double> frozen = {};           ///< The fraction of frozen agents, where the theory gives it
  std::optional<double> active_fraction = {};  ///< The fraction who play, where some sit out
};

/// Returns the solution for any number of strategies.
/// \param alpha α = P/N.
/// \param strategies s.
std::optional<Solution> solution_for_strategies(double alpha, int strategies);

/// Returns the solution for s = 2, where agents allow for their own weight in A.
/// \param alpha α = P/N.
/// \param impact η.
std::optional<Solution> solution_with_impact(double alpha, double impact);

/// Returns the solution of the grand-canonical game, with s = 1 and a threshold of 0.
/// \param speculators The number of speculators, divided by P.
/// \param producers The number of producers, divided by P.
/// \param cost ε.
std::optional<Solution> solution_with_producers(double speculators, double producers, double cost);

}  // namespace mg::theory
