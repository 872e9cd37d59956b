#include "measure/counted_run.hpp"

#include "mg/play.hpp"
#include "model/words.hpp"

namespace mg {

// A popcount for each word costs about half as much as looking up one agent's strategy and its rank.
std::int64_t holder_words(const Model& model) {
  const std::int64_t words = 2 * model.histories() * model.strategies * words_of(model);
  return !occupancy_is_sparse(model) && words <= 2 * std::int64_t{model.agents} ? words : 0;
}

CountedRun::CountedRun(const Model& model, const OmegaTable& held, std::uint64_t run_seed)
    : strategies(held), ties(model.memory, run_seed), holders(holder_words(model)) {
  const std::int64_t space = 2 * model.histories(), slots = model.strategies, words = words_of(model);
  for (std::int64_t agent = 0; !holders.empty() && agent < model.agents; ++agent) {
    for (std::int64_t slot = 0; slot < slots; ++slot) {
      holders[(slot * words + agent / word_agents) * space + held[agent * slots + slot]] |=
          std::uint64_t{1} << agent % word_agents;
    }
  }
}

}  // namespace mg
