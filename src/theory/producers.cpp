// The large-N solution of the grand-canonical game. A speculator plays a share φ = clip(gz - ε(1 + χ), 0, 1)
// of the steps, for a standard normal z.
#include "mg/error.hpp"
#include "mg/theory.hpp"
#include "theory/numerics.hpp"

namespace mg::theory {
namespace {

struct PlayedShare {
  double between, mean, mean_square;  // Prob(0 < φ < 1), ⟨φ⟩ and ⟨φ²⟩

  PlayedShare(double g, double shift) {
    const double low = shift / g, high = (1 + shift) / g, always = normal_below(-high);
    between = normal_below(high) - normal_below(low);
    // ∫ z and ∫ z² over that range
    const double first = normal_density(low) - normal_density(high);
    const double second = between + low * normal_density(low) - high * normal_density(high);
    mean = always + g * first - shift * between;
    mean_square = always + g * g * second - 2 * g * shift * first + shift * shift * between;
  }
};

}  // namespace

std::optional<Solution> solution_with_producers(double speculators, double producers, double cost) {
  if (!(speculators >= 0 && producers >= 0) || !std::isfinite(speculators + producers + cost))
    throw InputError("the numbers of speculators and of producers must be finite and not negative");
  if (producers == 0) return std::nullopt;  // nothing is left to predict
  // Solves for the damping 1 / (1 + χ), which is 0 at the transition.
  const auto g_at = [&](double damping) {
    return root_between(std::sqrt(producers), std::sqrt(producers + speculators), [&](double g) {
      return g * g < producers + speculators * PlayedShare(g, cost / damping).mean_square;
    });
  };
  const double damping = root_between(
      0, 1, [&](double at) { return speculators * PlayedShare(g_at(at), cost / at).between < 1 - at; });
  if (damping == 0) return std::nullopt;
  const double g = g_at(damping), h = g * g * damping * damping, agents = speculators + producers;
  const PlayedShare share(g, cost / damping);
  return Solution{h / agents, (h + speculators * (share.mean - share.mean_square)) / agents, std::nullopt,
                  (producers + speculators * share.mean) / agents};
}

}  // namespace mg::theory
