// The distribution of the agents' probability p in the evolutionary game.
#include <algorithm>

#include "mg/observer.hpp"
#include "mg/results.hpp"

namespace mg::observables {
namespace {

class DistributionOfP final : public TotalsObserver {
 public:
  static std::vector<RunColumn> columns(const Model& model) {
    if (model.game != Game::evolutionary) return {};
    return {
        {"p_histogram", "fraction of agents with p in each of 20 equal bins from 0 to 1", p_histogram_bins}};
  }

  void report(const Totals& totals, std::span<double> values) const override {
    std::ranges::copy(totals.agents.p_histogram, values.begin());
  }
};

}  // namespace

Observable p_histogram() { return observable_of<DistributionOfP>(); }

}  // namespace mg::observables
