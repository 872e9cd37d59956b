// The built-in rules for which action wins a step.
#pragma once

#include "mg/generator.hpp"
#include "mg/model.hpp"

namespace mg {

/// By how much option 1 is overcrowded: A, or D = 2(n1 - L) - 1 with a resource level.
inline int excess_of(const Model& model, int attendance, int players) {
  return model.resource ? attendance + players - 2 * *model.resource - 1 : attendance;
}

/// The action that is not overcrowded, +1 or -1; or 0, for undecided, if as many took each.
inline int minority_of(int excess) { return (excess < 0) - (excess > 0); }

/// The action, +1 or -1, that has the sign of `lean`. A coin is tossed only if that is 0.
inline int winner_by_sign(int lean, Generator& deadlock_coins) {
  std::uint32_t option =
      static_cast<std::uint32_t>(-lean) >> 31;  // a branch on the sign would be mispredicted
  if (lean == 0) [[unlikely]]
    option = deadlock_coins.bits(1);
  return 2 * static_cast<int>(option) - 1;
}

}  // namespace mg
