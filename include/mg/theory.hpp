// Closed forms. Equation numbers are those of Hart and Johnson, cond-mat/0212088; see docs/model.md.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace mg::theory {

/// N, m and s. The functions below throw InputError if one is out of range.
struct Shape {
  int agents;
  int memory;
  int strategies;
};

/// Eq. 23: the agents playing rank K = 1 … 2P when Ω is flat.
double n_flat(Shape shape, std::int64_t rank);

/// Eq. 23 in whole agents: the non-zero n_Q, which sum to N.
std::vector<int> n_granular(Shape shape);

/// √N / 2.
double sigma1_coin(Shape shape);

/// Eq. 19 with Eq. 23, which is Eq. 27 at s = 2.
double sigma1_delta_f(Shape shape);

/// Eq. 30 with Eq. 23 and f = 1/2P, which is Eq. 31 at s = 2.
double sigma1_flat_f(Shape shape);

/// Eq. 34; nothing where 2P ≤ N.
std::optional<double> sigma1_high_m(Shape shape);

/// Eq. 40.
double sigma1_analytic(Shape shape);

struct Replica {
  double q;
  double h_over_n;
  double sigma2_over_n;
  double frozen;
};

/// The solution of Challet, Marsili and Zecchina (cond-mat/9904392) for s = 2, linear payoff, random history
/// and large N, at α = P/N. Nothing at or below α_c = 0.3374.
std::optional<Replica> replica(double alpha);

}  // namespace mg::theory
