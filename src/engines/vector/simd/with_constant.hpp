// Turns a run-time number into a compile-time constant, so that loops over it can be unrolled.
#pragma once

#include <cstddef>
#include <type_traits>

namespace mg {

/// Calls use() with `number` as a constant if it lies in [Least, Most], and with the constant 0 otherwise.
template <std::size_t Least, std::size_t Most, class Use>
void with_constant(std::size_t number, Use use) {
  if constexpr (Least > Most)
    use(std::integral_constant<std::size_t, 0>());
  else if (number == Least)
    use(std::integral_constant<std::size_t, Least>());
  else
    with_constant<Least + 1, Most>(number, use);
}

}  // namespace mg
