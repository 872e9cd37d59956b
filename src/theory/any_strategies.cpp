// The large-N solution for any s. An agent plays its strategies with the frequencies π: the projection onto
// the simplex of z / w, for s standard normals z and w = √(α / G).
//
// Say that k of them are played. Their mean z̄ is independent of their deviations from it. The deviations
// decide whether all k are positive, which is so if v = Σ (z_i - least z) < w; and z̄ decides whether the
// other s - k stay out, which is so if each is below z̄ - w / k. So the chance of k is C(s, k) times two
// integrals in one dimension.
#include <algorithm>
#include <vector>

#include "mg/error.hpp"
#include "mg/theory.hpp"
#include "theory/numerics.hpp"

namespace mg::theory {
namespace {

/// For k normals, from k = 1 up: the chance that v is below each point of a grid up to w, and the part of
/// ⟨Σ (z_i - z̄)²⟩ that comes from there. A new least normal that makes the sum v lies v / (k - 1) below the
/// mean of the others. It adds v² / k(k - 1) to the squares, and is the least if their own sum is below v.
class Deviations {
 public:
  Deviations(double w, int strategies)
      : top_(std::min(w, 10.0 * strategies + 10)),
        chances_(std::min(1024 + 64 * strategies, 8192) + 1, 1),
        squares_(chances_.size(), 0) {}

  double chance() const { return chances_.back(); }
  double squares() const { return squares_.back(); }

  /// Integrates by the trapezoid rule in t, with v = top t².
  void add_one() {
    ++k_;
    const double spread = std::sqrt(k_ * (k_ - 1)), dt = 1 / static_cast<double>(chances_.size() - 1);
    double chance = 0, squares = 0;
    for (std::size_t point = 0; point < chances_.size(); ++point) {
      const double t = static_cast<double>(point) * dt, x = top_ * t * t / spread;
      const double weight = k_ * normal_density(x) * 2 * top_ * t * dt / spread;
      const double more_chance = weight * chances_[point],
                   more_squares = weight * squares_[point] + more_chance * x * x;
      chances_[point] = chance + more_chance / 2;
      squares_[point] = squares + more_squares / 2;
      chance += more_chance;
      squares += more_squares;
    }
  }

 private:
  double top_, k_ = 1;
  std::vector<double> chances_, squares_;
};

/// C(s, k) times the chance that the other s - k stay out.
double ways_to_stay_out(double w, double s, double k) {
  if (k == s) return 1;
  const double log_ways = std::lgamma(s + 1) - std::lgamma(k + 1) - std::lgamma(s - k + 1);
  constexpr double step = 0.1;
  double sum = 0;
  for (int point = -90; point * step < 9 + std::sqrt(s); ++point) {
    const double y = point * step, out = normal_below(y / std::sqrt(k) - w / k);
    sum += std::exp(log_ways + (s - k) * std::log(out) - y * y / 2);
  }
  return sum * step * normal_density(0);
}

struct Projection {
  double squares = 0, played = 0, frozen = 0;  // ⟨Σπ²⟩, ⟨k⟩ and Prob(k = 1)

  Projection(double w, int strategies) {
    Deviations deviations(w, strategies);
    double total = 0;
    for (int k = 1; k <= strategies; ++k, deviations.add_one()) {
      const double ways = ways_to_stay_out(w, strategies, k), chance = ways * deviations.chance();
      if (k == 1) frozen = chance;
      total += chance;
      played += k * chance;
      squares += chance / k + ways * deviations.squares() / (w * w);
      if (total > 0.5 && chance < 1e-12) break;
    }
    played /= total;
    squares /= total;
  }
};

}  // namespace

std::optional<Solution> solution_for_strategies(double alpha, int strategies) {
  if (strategies < 1) throw InputError("the solution needs s ≥ 1");
  if (!std::isfinite(alpha) || alpha <= 0) return std::nullopt;
  if (strategies == 1) return Solution{1, 1, 1};
  const auto projection_at = [&](double g) { return Projection(std::sqrt(alpha / g), strategies); };
  const double g = root_between(
      1.0 / strategies, 1, [&](double at) { return at < projection_at(at).squares; }, 28);
  const Projection projection = projection_at(g);
  const double damping = 1 - (projection.played - 1) / alpha;
  if (damping <= 0) return std::nullopt;
  const double h = g * damping * damping;
  return Solution{h, h + 1 - g, projection.frozen};
}

}  // namespace mg::theory
