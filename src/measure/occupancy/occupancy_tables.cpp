#include "measure/occupancy/occupancy_tables.hpp"

#include "mg/results.hpp"
#include "model/words.hpp"

namespace mg {

// Without masks, each agent's strategy and rank are looked up. That costs as much as four popcounts for each
// agent, and eight more for each word of choices.
std::int64_t holder_mask_words(const Model& model) {
  const std::int64_t choice_words = std::int64_t{model.strategies} * words_of(model);
  const std::int64_t words = 2 * model.histories() * choice_words;
  return !occupancy_is_sparse(model) && words <= 4 * std::int64_t{model.agents} + 8 * choice_words ? words
                                                                                                   : 0;
}

OccupancyTables::OccupancyTables(const Model& model, const OmegaTable& held, std::uint64_t run_seed)
    : strategies(held), ties(model.memory, run_seed), holder_masks(holder_mask_words(model)) {
  const std::int64_t space = 2 * model.histories(), slots = model.strategies, words = words_of(model);
  for (std::int64_t agent = 0; !holder_masks.empty() && agent < model.agents; ++agent) {
    for (std::int64_t slot = 0; slot < slots; ++slot) {
      holder_masks[(slot * words + agent / word_agents) * space + held[agent * slots + slot]] |=
          std::uint64_t{1} << agent % word_agents;
    }
  }
}

}  // namespace mg
