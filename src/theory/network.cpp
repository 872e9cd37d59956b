// Crowds where agents share strategies on a random graph. With x = 1 - K/2P, a strategy ranks below K with
// chance x. An agent plays below K if its own s do, and so do those of each other agent who is linked with
// it: F(K) = x^s (1 - p + p x^s)^(N - 1). Eq. 23 then becomes n_K = N (F(K - 1) - F(K)).
#include <algorithm>
#include <cmath>

#include "mg/error.hpp"
#include "mg/theory.hpp"

namespace mg::theory::network {
namespace {

/// Above this memory n_K is smooth, and a sum of its squares halves with each further bit.
constexpr int most_summed_memory = 19;

void require_possible(Shape shape, double link_probability, std::int64_t rank = 1) {
  theory::n_flat(shape, rank);  // which refuses an invalid shape or rank
  if (!(link_probability >= 0 && link_probability <= 1))
    throw InputError("a link probability is between 0 and 1");
}

double log_chance_below(Shape shape, double link_probability, std::int64_t rank) {
  const double own = shape.strategies * std::log1p(-std::ldexp(static_cast<double>(rank), -shape.memory - 1));
  return shape.agents == 1 ? own : own + (shape.agents - 1) * std::log1p(link_probability * std::expm1(own));
}

double crowd(Shape shape, double link_probability, std::int64_t rank) {
  const double above = log_chance_below(shape, link_probability, rank - 1);
  return shape.agents * std::exp(above) *
         -std::expm1(log_chance_below(shape, link_probability, rank) - above);
}

/// ½ √Σ square(n_K, n of its partner, mean n) over K ≤ P.
template <class Square>
double sigma1_of(Shape shape, double link_probability, Square square) {
  require_possible(shape, link_probability);
  const int halvings = std::max(shape.memory - most_summed_memory, 0);
  shape.memory -= halvings;
  const std::int64_t ranks = std::int64_t{2} << shape.memory;
  const double mean = shape.agents / static_cast<double>(ranks);
  double sum = 0;
  for (std::int64_t k = 1; k <= ranks / 2; ++k)
    sum += square(crowd(shape, link_probability, k), crowd(shape, link_probability, ranks + 1 - k), mean);
  return std::sqrt(std::ldexp(sum, -halvings)) / 2;
}

}  // namespace

double n_flat(Shape shape, double link_probability, std::int64_t rank) {
  require_possible(shape, link_probability, rank);
  return crowd(shape, link_probability, rank);
}

double sigma1_delta_f(Shape shape, double link_probability) {
  return sigma1_of(shape, link_probability,
                   [](double n, double partner, double /*mean*/) { return (n - partner) * (n - partner); });
}

double sigma1_flat_f(Shape shape, double link_probability) {
  return sigma1_of(shape, link_probability, [](double n, double partner, double mean) {
    return (n - mean) * (n - mean) + (partner - mean) * (partner - mean);
  });
}

}  // namespace mg::theory::network
