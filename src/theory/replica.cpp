// The replica-symmetric solution for s = 2, without and with market impact.
#include <cmath>
#include <numbers>

#include "mg/error.hpp"
#include "mg/theory.hpp"
#include "theory/numerics.hpp"

namespace mg::theory {
namespace {

double e_of(double z) { return std::erf(z / std::numbers::sqrt2); }

double q_of(double z) {
  const double tail = std::sqrt(2 / std::numbers::pi) * std::exp(-z * z / 2) / z;
  return std::erfc(z / std::numbers::sqrt2) - tail + e_of(z) / (z * z);
}

/// Without impact.
double alpha_of(double z) { return z * z * (1 + q_of(z)); }

Replica replica_at(double z, double chi) {
  const double q = q_of(z), h = (1 + q) / (2 * (1 + chi) * (1 + chi));
  return {q, h, h + (1 - q) / 2, std::erfc(z / std::numbers::sqrt2)};
}

}  // namespace

std::optional<Replica> replica(double alpha) {
  if (!std::isfinite(alpha) || alpha < 0.3) return std::nullopt;
  // α = z²(1 + Q) rises with z, and 0 < Q < 1 brackets the root.
  const double z =
      root_between(std::sqrt(alpha / 2), std::sqrt(alpha), [&](double at) { return alpha_of(at) < alpha; });
  const double e = e_of(z);
  if (alpha <= e) return std::nullopt;  // χ diverges at α_c
  return replica_at(z, e / (alpha - e));
}

// With y = 1 - η(1 + χ), the equations say y = √(z²(1 + Q) / α) and χ / (1 + χ) = E / αy. The root that goes
// on from η = 0 lies above the z of α_c, for as long as η < (1 - √(α_c / α))².
std::optional<Solution> solution_with_impact(double alpha, double impact) {
  if (!(impact >= 0)) throw InputError("the impact cannot be negative");
  const double critical = root_between(0.1, 1, [](double z) { return alpha_of(z) < e_of(z); });
  if (!std::isfinite(alpha) || alpha <= alpha_of(critical)) return std::nullopt;
  const auto y_of = [&](double z) { return std::sqrt(alpha_of(z) / alpha); };
  const auto chi_of = [&](double z) { return e_of(z) / (alpha * y_of(z) - e_of(z)); };
  const auto is_below_root = [&](double z) { return y_of(z) < 1 - impact * (1 + chi_of(z)); };
  if (!is_below_root(critical)) return std::nullopt;
  const double z = root_between(critical, std::sqrt(alpha), is_below_root);
  const Replica solved = replica_at(z, chi_of(z));
  return Solution{solved.h_over_n, solved.sigma2_over_n, solved.frozen};
}

}  // namespace mg::theory
