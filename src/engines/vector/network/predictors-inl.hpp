// The second round under advice: each agent follows the member of its neighbourhood with the most right
// predictions.
//
// Predictions are new at every step, and are gathered into bytes. So unlike best_candidate-inl.hpp, this
// keeps each copy of a count in a byte too. A group of nodes shares its layers, and layer k holds member k of
// each node's neighbourhood.
//
// A byte holds a count relative to that of the node's leader at the start of the block. A member that trails
// by more than a block's steps cannot catch up within the block, so part of its gap can be stored separately,
// as a remainder, without changing any result.
#if defined(MG_VECTOR_PREDICTORS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_PREDICTORS_INL
#undef MG_VECTOR_PREDICTORS_INL
#else
#define MG_VECTOR_PREDICTORS_INL
#endif

#include <algorithm>
#include <vector>

#include "engines/engine.hpp"
#include "engines/vector/network/bit_gather-inl.hpp"
#include "engines/vector/network/neighbourhood_draws-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

class Predictors {
 public:
  /// `correct_predictions` are by agent.
  Predictors(const Network& network, std::span<const std::int64_t> correct_predictions)
      : network_(network),
        first_layers_(first_layers()),
        layers_(vectors_for(nodes_, word_agents), layer_count_,
                [this, group = std::size_t{0}](std::size_t layer, std::size_t byte) mutable {
                  while (first_layers_[group + 1] <= layer) ++group;
                  const std::size_t node = group * column_bytes + byte, k = layer - first_layers_[group];
                  return node < nodes_ && k < neighbourhood_at(node).size()
                             ? std::optional(network_.node_of(neighbourhood_at(node)[k]))
                             : std::nullopt;
                }) {
    for (std::size_t group = 0; group < group_count_; ++group) {
      groups_[group].max = broadcast_byte(leader_byte);
      groups_[group].end = &layers_[0] + first_layers_[group + 1];
      groups_[group].members = neighbourhood_at(group * column_bytes).size();
    }
    for (std::size_t node = 0; node < nodes_; ++node) {
      for (const std::size_t member : neighbourhood_at(node))
        max_right_[node] = std::max(max_right_[node], correct_predictions[member]);
      std::size_t layer = first_layers_[node / column_bytes];
      for (const std::size_t member : neighbourhood_at(node)) {
        set_gap(layer++, node % column_bytes, max_right_[node] - correct_predictions[member]);
      }
    }
  }

  /// After decide(): a bit for each node, which is set for the action +1.
  const std::uint64_t* actions() const { return actions_.words(); }

  /// Valid only between blocks. An agent is the first member of its own neighbourhood.
  std::int64_t correct_predictions(std::size_t agent) const {
    const std::size_t node = network_.node_of(agent), layer = first_layers_[node / column_bytes],
                      byte = node % column_bytes;
    return max_right_[node] - (leader_byte - byte_of(layers_[layer].count, byte)) -
           remainders_[layer * column_bytes + byte];
  }

  /// Takes each node's prediction as a bit, and returns n1.
  HWY_NOINLINE int decide(const std::uint64_t* predictions, const RoundDraws& draws) {
    const GroupActions::Writer written = layers_.fetch(predictions, [&](auto answers_zero_in) HWY_ATTR {
      GroupActions::Writer actions = actions_.writer();
      const std::size_t option = last_option_;
      const ByteColumn* top_bytes = draws.top_bytes();
      Layer* layer = &layers_[0];
      for (Group *group = groups_.data(), *const last = group + group_count_; group != last;
           ++group, ++top_bytes) {
        const ByteColumn max = group->max = group->max_after(option);
        LeaderCounts counts = {broadcast_byte(0), broadcast_byte(0)};
        const Layer* const end = group->end;
        do {
          const ByteColumn count = layer->count = layer->count_after(option);
          const ByteColumn answers_zero = layer->answers_zero = answers_zero_in(*layer);
          counts.add_where(equal_bytes(count, max), answers_zero);
        } while (++layer != end);
        group->counts = counts;
        actions.add(group->members == 1 ? TentativeActions{counts.answering[1], broadcast_byte(0)}
                                        : counts.draw(*top_bytes, group->members > LeaderCounts::max_count));
      }
      return actions;
    });
    return actions_.finish(written, *this, draws);
  }

  /// The counts are updated when they are next read, which saves a pass over them.
  HWY_INLINE void pay(std::size_t option) { last_option_ = option; }

  /// Resets each leader's byte to leader_byte. It leaves a pending update that changes nothing: option 0 won,
  /// and no member predicted it.
  HWY_NOINLINE void end_block() {
    const ByteColumn leader_bytes = broadcast_byte(leader_byte), none = broadcast_byte(0);
    const std::size_t option = std::exchange(last_option_, 0);
    for (std::size_t group = 0, index = 0; group < group_count_; ++group) {
      const ByteColumn max = groups_[group].max_after(option);
      groups_[group].max = leader_bytes;
      groups_[group].counts = {none, none};
      add_bytes(max - leader_bytes, &max_right_[group * column_bytes]);
      for (; index < first_layers_[group + 1]; ++index) {
        Layer& layer = layers_[index];
        const ByteColumn absent = equal_bytes(layer.mask, none),
                         gaps = hn::AndNot(absent, subtract_bytes(max, layer.count_after(option)));
        layer.count = hn::AndNot(absent, subtract_bytes(leader_bytes, gaps));
        layer.answers_zero = none;
        const ByteBits too_far = nonzero_bytes(saturated_subtract_bytes(gaps, leader_bytes)),
                       out_of_reach =
                           nonzero_bytes(saturated_subtract_bytes(gaps, broadcast_byte(block_steps)));
        for_each_bit(too_far | (has_remainder_[index] & ~out_of_reach), 0,
                     [this, index, bytes = to_bytes(gaps)](std::size_t byte) {
                       set_gap(index, byte, bytes[byte] + remainders_[index * column_bytes + byte]);
                     });
      }
    }
  }

  /// The agent whose prediction a node follows. Call it after decide().
  HWY_INLINE std::size_t followed_at(std::size_t node, const RoundDraws& draws) const {
    const std::size_t first = first_layers_[node / column_bytes];
    DrawnLeader drawn = drawn_leader_at(node, draws);
    for (std::size_t k = 0;; ++k) {
      if (leads_and_answers(drawn.answers_one, first + k, node) && drawn.index-- == 0)
        return neighbourhood_at(node)[k];
    }
  }

 private:
  friend GroupActions;

  /// A leader's byte at the start of a block. A byte past the end of a neighbourhood is then 0, so it cannot
  /// catch up.
  static constexpr int leader_byte = UINT8_MAX - block_steps;
  /// The part of a large gap that stays in its byte. It is far from both limits.
  static constexpr int kept_gap = (block_steps + leader_byte) / 2;

  struct Layer : BitLayer {
    ByteColumn count, answers_zero;

    /// Subtracting 255 adds one.
    HWY_INLINE ByteColumn count_after(std::size_t option) const {
      return subtract_bytes(count, answers_zero ^ as_bytes(hn::Set(WordTag(), 0 - option)));
    }
  };
  struct Group {
    ByteColumn max;
    LeaderCounts counts;
    std::size_t members;  // of its largest neighbourhood
    const Layer* end;

    HWY_INLINE ByteColumn max_after(std::size_t option) const {
      return max + min_bytes(counts.answering[option], broadcast_byte(1));
    }
  };

  std::span<const std::int32_t> neighbourhood_at(std::size_t node) const {
    return network_.neighbourhood(network_.agents_by_node()[node]);
  }

  std::vector<std::size_t> first_layers() const {
    std::vector<std::size_t> firsts = {0};
    for (std::size_t node = 0; node < nodes_; node += column_bytes)
      firsts.push_back(firsts.back() + neighbourhood_at(node).size());
    return firsts;
  }

  void set_gap(std::size_t layer, std::size_t byte, std::int64_t gap) {
    const std::int64_t remainder = remainders_[layer * column_bytes + byte] =
        std::max<std::int64_t>(gap - kept_gap, 0);
    byte_of(layers_[layer].count, byte) = static_cast<std::uint8_t>(leader_byte - (gap - remainder));
    has_remainder_[layer] &= ~(std::uint64_t{1} << byte);
    has_remainder_[layer] |= std::uint64_t{remainder > 0} << byte;
  }

  HWY_INLINE bool leads_and_answers(bool one, std::size_t layer, std::size_t node) const {
    const std::size_t byte = node % column_bytes;
    return byte_of(layers_[layer].count, byte) == byte_of(groups_[node / column_bytes].max, byte) &&
           (byte_of(layers_[layer].answers_zero, byte) == 0) == one;
  }

  const LeaderCounts& counts_of(std::size_t group) const { return groups_[group].counts; }

  DrawnLeader drawn_leader_at(std::size_t node, const RoundDraws& draws) const {
    const LeaderCounts& counts = groups_[node / column_bytes].counts;
    const auto count = [&](bool one) HWY_ATTR {
      std::size_t leaders = byte_of(counts.answering[one ? 1 : 0], node % column_bytes);
      if (leaders < LeaderCounts::max_count) return leaders;
      leaders = 0;
      for (std::size_t k = 0; k < neighbourhood_at(node).size(); ++k)
        leaders += leads_and_answers(one, first_layers_[node / column_bytes] + k, node) ? 1 : 0;
      return leaders;
    };
    return draws.draw_leader(node, count(false), count(true));
  }

  const Network& network_;
  std::size_t nodes_ = network_.agents_by_node().size(), group_count_ = vectors_for(nodes_, column_bytes);
  std::vector<std::size_t> first_layers_;  // by group, and one more
  std::size_t layer_count_ = first_layers_.back();
  BitLayers<Layer> layers_;
  AlignedArray<Group> groups_{group_count_};
  GroupActions actions_{nodes_};
  std::size_t last_option_ = 0;

  // These are used only between blocks.
  std::vector<std::int64_t> max_right_ = std::vector<std::int64_t>(group_count_ * column_bytes);  // by node
  AlignedArray<std::int64_t> remainders_{layer_count_ * column_bytes};
  AlignedArray<ByteBits> has_remainder_{layer_count_};
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
