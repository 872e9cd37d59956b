// Converts between a word with one bit for each of 64 agents, and arrays with one number for each agent.
#if defined(MG_VECTOR_AGENT_BITS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_AGENT_BITS_INL
#undef MG_VECTOR_AGENT_BITS_INL
#else
#define MG_VECTOR_AGENT_BITS_INL
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "model/words.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Arrays of agents are padded to a multiple of this, the agents of one byte.
inline constexpr std::size_t byte_agents = 8;

using DoubleTag = hn::CappedTag<double, byte_agents>;
using Doubles = hn::Vec<DoubleTag>;
inline constexpr std::size_t double_lanes = hn::MaxLanes(DoubleTag());

/// The sizes that the loops over agents need.
struct AgentLayout {
  explicit AgentLayout(const Model& model)
      : agents(model.agents),
        slots(model.strategies),
        words(words_of(model)),
        padded((agents + byte_agents - 1) / byte_agents * byte_agents),
        last_word_agents(agents_below(model.agents, words - 1)) {}

  /// s, which is a constant unless the template argument is 0.
  template <std::size_t S>
  std::size_t slots_or() const {
    return S > 0 ? S : slots;
  }
  std::size_t padded_agents_in(std::size_t word) const {
    return std::min<std::size_t>(word_agents, padded - word * word_agents);
  }
  std::uint64_t agents_in(std::size_t word) const {
    return word + 1 == words ? last_word_agents : ~std::uint64_t{0};
  }

  std::size_t agents, slots, words, padded;
  std::uint64_t last_word_agents;
};

/// For each value of a byte, its bits as eight numbers: 1 for a set bit, and `Clear` for a clear one.
template <class T, int Clear>
alignas(64) inline constexpr std::array<T, 256 * byte_agents> numbers_by_byte = [] {
  std::array<T, 256 * byte_agents> numbers{};
  for (std::size_t at = 0; at < numbers.size(); ++at)
    numbers[at] = (at / byte_agents >> at % byte_agents & 1) != 0 ? 1 : Clear;
  return numbers;
}();

/// +1 or -1 for the bits of the lowest byte, from bit `first` on.
HWY_INLINE Doubles signs_of(std::uint64_t bits, std::size_t first) {
  return hn::Load(DoubleTag(), &numbers_by_byte<double, -1>[(bits & 255) * byte_agents + first]);
}

template <class D>
HWY_INLINE std::uint64_t bits_of_mask(D d, hn::Mask<D> mask) {
  std::uint64_t bits = 0;
  hn::StoreMaskBits(d, mask, reinterpret_cast<std::uint8_t*>(&bits));
  return bits;
}

/// From the lowest bits.
template <class D>
HWY_INLINE hn::Mask<D> mask_of_bits(D d, std::uint64_t bits) {
  return hn::LoadMaskBits(d, reinterpret_cast<const std::uint8_t*>(&bits));
}

/// What the agents of one word did. An agent in neither set sat out.
struct ActionBits {
  std::uint64_t plus = 0, minus = 0;

  bool operator==(const ActionBits&) const = default;
};

using ActionTag = hn::CappedTag<std::int32_t, byte_agents>;

HWY_INLINE void unpack_actions(ActionBits bits, std::size_t count, std::int32_t* actions) {
  const ActionTag d;
  const std::int32_t* const numbers = numbers_by_byte<std::int32_t, 0>.data();
  for (std::size_t first = 0; first < count; first += byte_agents, bits.plus >>= 8, bits.minus >>= 8) {
    for (std::size_t at = 0; at < byte_agents; at += hn::MaxLanes(d)) {
      const auto plus = hn::Load(d, numbers + (bits.plus & 255) * byte_agents + at);
      const auto minus = hn::Load(d, numbers + (bits.minus & 255) * byte_agents + at);
      hn::Store(hn::Sub(plus, minus), d, actions + first + at);
    }
  }
}

/// Returns false if an action is not +1, -1 or 0.
HWY_INLINE bool pack_actions(const std::int32_t* actions, std::size_t count, ActionBits& packed) {
  const ActionTag d;
  ActionBits bits;
  auto magnitudes = hn::Zero(d);
  for (std::size_t at = 0; at < count; at += hn::MaxLanes(d)) {
    const auto action = hn::Load(d, actions + at);
    bits.plus |= bits_of_mask(d, hn::Gt(action, hn::Zero(d))) << at;
    bits.minus |= bits_of_mask(d, hn::Lt(action, hn::Zero(d))) << at;
    magnitudes = hn::Or(magnitudes, hn::Abs(action));
  }
  packed = bits;
  return hn::AllTrue(d, hn::Eq(hn::ShiftRight<1>(magnitudes), hn::Zero(d)));
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
