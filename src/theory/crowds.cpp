// The closed forms of the Crowd-Anticrowd theory.
#include <algorithm>
#include <cmath>
#include <string>

#include "mg/error.hpp"
#include "mg/limits.hpp"
#include "mg/theory.hpp"

namespace mg::theory {
namespace {

/// Above this memory, sums over ranks become integrals. They then differ by (s/2P)^4, which is below 1e-8.
constexpr int most_summed_memory = 15;

double square(double x) { return x * x; }

/// 2P.
std::int64_t ranks_of(Shape shape) {
  if (shape.agents < 1 || shape.strategies < 1 || shape.memory < 1 || shape.memory > limits::memory) {
    throw InputError("the closed forms need N ≥ 1, s ≥ 1 and m from 1 to " + std::to_string(limits::memory));
  }
  return std::int64_t{2} << shape.memory;
}

/// Σ n_K² and Σ n_K n_{2P+1-K} over all ranks. n_K is N times the integral of g(x) = s x^(s-1) over a bin of
/// width h = 1/2P, and for such bins Σ a_K b_K = N² h (∫ a b - h²/12 ∫ a′ b′ + O(h⁴)).
struct RankIntegrals {
  double squares, mirrored;

  explicit RankIntegrals(Shape shape) {
    const double s = shape.strategies, h = 1 / static_cast<double>(ranks_of(shape));
    const double scale = square(shape.agents * s) * h, slopes = square((s - 1) * h) / 12;
    const auto beta = [](double x) { return x > 0 ? std::exp(2 * std::lgamma(x) - std::lgamma(2 * x)) : 0; };
    squares = scale * (1 / (2 * s - 1) - slopes / (2 * s - 3));
    mirrored = scale * (beta(s) + slopes * beta(s - 1));
  }
};

}  // namespace

double n_flat(Shape shape, std::int64_t rank) {
  const std::int64_t ranks = ranks_of(shape);
  if (rank < 1 || rank > ranks) throw InputError("rank " + std::to_string(rank) + " is not between 1 and 2P");
  const auto below = static_cast<double>(ranks - rank), all = static_cast<double>(ranks);
  const double s = shape.strategies, upper = std::pow((below + 1) / all, s);
  // While the powers fit a double their difference is exact; beyond that it would cancel.
  if (s * (shape.memory + 1) <= 53) return shape.agents * (upper - std::pow(below / all, s));
  return shape.agents * upper * -std::expm1(s * std::log1p(-1 / (below + 1)));
}

std::vector<int> n_granular(Shape shape) {
  const std::int64_t ranks = ranks_of(shape);
  std::vector<int> crowds;
  int left = shape.agents;
  for (std::int64_t rank = 1; rank <= ranks && left > 0; ++rank) {
    crowds.push_back(std::clamp(static_cast<int>(std::lround(n_flat(shape, rank))), 1, left));
    left -= crowds.back();
  }
  // Rounding loses less than half an agent a rank, so one pass places the rest.
  for (int rank = 0; rank < left; ++rank) ++crowds[rank];
  return crowds;
}

double sigma1_coin(Shape shape) {
  ranks_of(shape);
  return std::sqrt(shape.agents) / 2;
}

double sigma1_delta_f(Shape shape) {
  const std::int64_t ranks = ranks_of(shape);
  if (shape.memory > most_summed_memory) {
    const RankIntegrals sums(shape);
    return std::sqrt(sums.squares - sums.mirrored) / 2;
  }
  double sum = 0;
  for (std::int64_t k = 1; k <= ranks / 2; ++k)
    sum += square(n_flat(shape, k) - n_flat(shape, ranks + 1 - k));
  return std::sqrt(sum) / 2;
}

// With f = 1/2P, Eq. 30's double sum is ¼ Σ (n_Q - N/2P)².
double sigma1_flat_f(Shape shape) {
  const std::int64_t ranks = ranks_of(shape);
  const double mean = shape.agents / static_cast<double>(ranks);
  if (shape.memory > most_summed_memory)
    return std::sqrt(RankIntegrals(shape).squares - mean * shape.agents) / 2;
  double sum = 0;
  for (std::int64_t k = 1; k <= ranks; ++k) sum += square(n_flat(shape, k) - mean);
  return std::sqrt(sum) / 2;
}

std::optional<double> sigma1_high_m(Shape shape) {
  const auto ranks = static_cast<double>(ranks_of(shape));
  if (ranks <= shape.agents) return std::nullopt;
  return sigma1_coin(shape) * std::sqrt(1 - shape.agents / ranks);
}

double sigma1_analytic(Shape shape) {
  const std::vector<int> n = n_granular(shape);
  const double p = std::min(1.0, shape.agents / static_cast<double>(ranks_of(shape)));
  double sum = n.size() % 2 == 1 ? square(n[n.size() / 2]) : 0;
  for (std::size_t k = 0; k < n.size() / 2; ++k) {
    const double anticrowd = n[n.size() - 1 - k];
    sum += square(n[k] - p * anticrowd) + square((1 - p) * anticrowd);
  }
  return std::sqrt(sum) / 2;
}

}  // namespace mg::theory
