// Passes the agents' candidate strategies through Rule::shortlist().
#if defined(MG_VECTOR_SHORTLISTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_SHORTLISTS_INL
#undef MG_VECTOR_SHORTLISTS_INL
#else
#define MG_VECTOR_SHORTLISTS_INL
#endif

#include <vector>

#include "engines/own_rule.hpp"
#include "engines/vector/rules/score_rows-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

class Shortlists {
 public:
  Shortlists(const AgentLayout& layout, const ScoreRows& scores, double unit, OwnRule& own)
      : layout_(layout),
        own_(own),
        by_agent_(layout.words * word_agents),
        lists_(std::size_t{1} << layout.slots),
        task_{static_cast<int>(layout.agents),
              static_cast<int>(layout.slots),
              scores.data(),
              static_cast<std::ptrdiff_t>(scores.stride()),
              unit,
              by_agent_.data(),
              lists_.data()} {
    for (std::size_t slots = 0; slots < lists_.size(); ++slots) reset_list(slots);
  }

  /// Both are [word of agents][slot], with a bit for each agent. They may be the same array.
  HWY_INLINE void revise(const std::uint64_t* usual, std::uint64_t* revised) {
    unpack(usual);
    for (int agent = 0; (agent = own_.loops().shortlist_from(agent, task_)) < task_.agents; ++agent)
      take_list(agent);
    pack(revised);
  }

 private:
  using Tag = hn::CappedTag<std::uint16_t, word_agents>;
  static constexpr Tag d{};
  static constexpr std::size_t lanes = hn::MaxLanes(d);

  static HWY_INLINE hn::Vec<Tag> bit_of(std::size_t slot) {
    return hn::Set(d, static_cast<std::uint16_t>(1U << slot));
  }

  HWY_INLINE void unpack(const std::uint64_t* candidates) {
    const std::size_t slots = layout_.slots, words = layout_.words;
    std::uint16_t* by_agent = by_agent_.data();
    for (std::size_t word = 0; word < words; ++word, by_agent += word_agents) {
      std::array<hn::Vec<Tag>, word_agents / lanes> listed;
      for (auto& part : listed) part = hn::Zero(d);
      for (std::size_t slot = 0; slot < slots; ++slot, ++candidates) {
        for (std::size_t part = 0; part < listed.size(); ++part)
          listed[part] = hn::Or(
              listed[part], hn::IfThenElseZero(mask_of_bits(d, *candidates >> part * lanes), bit_of(slot)));
      }
      for (std::size_t part = 0; part < listed.size(); ++part)
        hn::Store(listed[part], d, by_agent + part * lanes);
    }
  }

  HWY_INLINE void pack(std::uint64_t* candidates) const {
    const std::size_t slots = layout_.slots, words = layout_.words;
    const std::uint16_t* by_agent = by_agent_.data();
    for (std::size_t word = 0; word < words; ++word, by_agent += word_agents) {
      for (std::size_t slot = 0; slot < slots; ++slot) {
        std::uint64_t agents = 0;
        for (std::size_t at = 0; at < word_agents; at += lanes)
          agents |= bits_of_mask(d, hn::TestBit(hn::Load(d, by_agent + at), bit_of(slot))) << at;
        *candidates++ = agents;
      }
    }
  }

  /// Reads a list that the rule's loop has left to us.
  HWY_NOINLINE void take_list(int agent) {
    const std::size_t usual = by_agent_[agent];
    unsigned listed = 0;
    for (const int slot : lists_[usual].given) {
      if (slot < 0 || slot >= task_.strategies) own_.refuse_slot(slot);
      listed |= 1U << slot;
    }
    by_agent_[agent] = static_cast<std::uint16_t>(listed);
    reset_list(usual);
  }

  void reset_list(std::size_t slots) {
    detail::SlotList& list = lists_[slots];
    list.size = 0;
    for_each_bit(slots, 0, [&](std::size_t slot) { list.slots[list.size++] = static_cast<int>(slot); });
    list.given.assign(detail::SlotList::max_size + 1, 0);
    list.given.assign(list.slots.begin(), list.slots.begin() + list.size);
  }

  const AgentLayout layout_;
  OwnRule& own_;
  AlignedArray<std::uint16_t> by_agent_;
  std::vector<detail::SlotList> lists_;
  const detail::ShortlistTask task_;
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
