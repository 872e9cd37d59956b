// Draws one of each node's tied leaders by the rule of model/network.hpp, with one node in each byte of a
// column.
#if defined(MG_VECTOR_NEIGHBOURHOOD_DRAWS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_NEIGHBOURHOOD_DRAWS_INL
#undef MG_VECTOR_NEIGHBOURHOOD_DRAWS_INL
#else
#define MG_VECTOR_NEIGHBOURHOOD_DRAWS_INL
#endif

#include <algorithm>

#include "engines/vector/common/layout.hpp"
#include "engines/vector/common/uniforms-inl.hpp"
#include "engines/vector/simd/aligned_array.hpp"
#include "engines/vector/simd/bytes-inl.hpp"
#include "model/network.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// The answer that a node has drawn, and the index of the drawn leader among those that give this answer.
struct DrawnLeader {
  bool answers_one;
  std::size_t index;
};

/// One run's draws for one round.
class RoundDraws {
 public:
  RoundDraws(const NeighbourhoodDraws& draws, const LaneUniforms& uniforms, const std::int64_t& step,
             NeighbourhoodDraws::Round round)
      : draws_(draws),
        uniforms_(uniforms),
        step_(step),
        round_(round),
        first_byte_(draws.first_byte(round)) {}

  /// The top bytes of this step's draws, by group.
  HWY_INLINE const ByteColumn* top_bytes() const {
    return reinterpret_cast<const ByteColumn*>(uniforms_.as<std::uint8_t>() + first_byte_);
  }

  /// Applies the exact rule to one node, given how many of its leaders give each answer.
  HWY_INLINE DrawnLeader draw_leader(std::size_t node, std::size_t answer_zero,
                                     std::size_t answer_one) const {
    const std::size_t index =
        draws_.draw(answer_zero + answer_one, uniforms_.as<std::uint8_t>(), step_, round_, node);
    return {index < answer_one, index < answer_one ? index : index - answer_one};
  }

 private:
  const NeighbourhoodDraws& draws_;
  const LaneUniforms& uniforms_;
  const std::int64_t& step_;
  NeighbourhoodDraws::Round round_;
  std::size_t first_byte_;
};

/// `ones` is nonzero for each node of a group that plays +1. `undecided` is nonzero where that is only a
/// guess, which the exact rule must check.
struct TentativeActions {
  ByteColumn ones, undecided;
};

/// For each node, the number of its leaders that give each answer.
struct LeaderCounts {
  /// Counts saturate at this value.
  static constexpr std::size_t max_count = INT8_MAX;

  ByteColumn answering[2];

  /// Counts a column that has one candidate in each bit.
  static HWY_INLINE LeaderCounts of_bits(Words leaders, Words answers) {
    const auto count = [](Bytes bits) HWY_ATTR { return hn::PopulationCount(bits); };
    return {bytewise(count, as_bytes(hn::AndNot(answers, leaders))),
            bytewise(count, as_bytes(answers & leaders))};
  }

  HWY_INLINE void add(const LeaderCounts& more) {
    const auto sum = [](Bytes a, Bytes b)
                         HWY_ATTR { return as_unsigned(hn::SaturatedAdd(as_signed(a), as_signed(b))); };
    for (const int option : {0, 1})
      answering[option] = bytewise(sum, answering[option], more.answering[option]);
  }

  /// Adds one candidate for each node. The bytes of both arguments are 0 or 255, which is -1.
  HWY_INLINE void add_where(ByteColumn leads, ByteColumn answers_zero) {
    const auto less = [](Bytes a, Bytes b)
                          HWY_ATTR { return as_unsigned(hn::SaturatedSub(as_signed(a), as_signed(b))); };
    answering[0] = bytewise(less, answering[0], answers_zero & leads);
    answering[1] = bytewise(less, answering[1], hn::AndNot(answers_zero, leads));
  }

  /// Suppose that a of the k tied leaders answer +1. One of them is drawn if u k < a, for a uniform u
  /// in [0, 1). Given only the top byte of u, that is certain if 256 a - byte × k is at least k, and
  /// impossible if it is 0 or less.
  HWY_INLINE TentativeActions draw(ByteColumn top_bytes, bool may_saturate = true) const {
    const ByteColumn tied = answering[0] + answering[1];
    const ByteColumn margin =
        bytewise([](Bytes a, Bytes k, Bytes top) HWY_ATTR { return margin_of(a, k, top); }, answering[1],
                 tied, top_bytes);
    ByteColumn undecided = min_bytes(margin, saturated_subtract_bytes(tied, margin));
    if (may_saturate) [[unlikely]]  // a saturated count is enough only if all leaders agree
      undecided = undecided | min_bytes(min_bytes(answering[0], answering[1]),
                                        saturated_subtract_bytes(tied, broadcast_byte(max_count)));
    return {margin, undecided};
  }

 private:
  /// 256 a - byte × k, clamped to [0, 255].
  static HWY_INLINE Bytes margin_of(Bytes answer_one, Bytes tied, Bytes top) {
#if HWY_TARGET == HWY_SCALAR
    const int margin = 256 * hn::GetLane(answer_one) - hn::GetLane(top) * hn::GetLane(tied);
    return hn::Set(ByteTag(), static_cast<std::uint8_t>(std::clamp(margin, 0, 255)));
#else
    const hn::Repartition<std::uint16_t, ByteTag> d;
    const auto a = hn::BitCast(d, answer_one), k = hn::BitCast(d, tied), u = hn::BitCast(d, top),
               low = hn::Set(d, 255);
    const auto even = hn::SaturatedSub(hn::ShiftLeft<8>(a), (u & low) * (k & low));
    const auto odd = hn::SaturatedSub(hn::AndNot(low, a), hn::ShiftRight<8>(u) * hn::ShiftRight<8>(k));
    return hn::BitCast(ByteTag(), hn::Min(even, low) | hn::ShiftLeft<8>(hn::Min(odd, low)));
#endif
  }
};

/// The final actions of all nodes: a bit for each node, which is set for +1.
class GroupActions {
 public:
  explicit GroupActions(std::size_t nodes)
      : groups_(vectors_for(nodes, column_bytes)),
        ones_(vectors_for(nodes, 2 * word_agents) * 2 * word_agents / column_bytes) {}

  /// Readable up to a multiple of 16 bytes.
  const std::uint64_t* words() const { return reinterpret_cast<const std::uint64_t*>(ones_.data()); }

  /// Collects the tentative actions, group by group.
  struct Writer {
    ByteBits* ones;
    int count;
    ByteColumn undecided;

    HWY_INLINE void add(const TentativeActions& tentative) {
      count += __builtin_popcountll(*ones++ = nonzero_bytes(tentative.ones));
      undecided = undecided | tentative.undecided;
    }
  };
  HWY_INLINE Writer writer() const { return {ones_.data(), 0, broadcast_byte(0)}; }

  /// Resolves the undecided nodes by the exact rule, and returns n1. `round` must have counts_of(group) and
  /// drawn_leader_at(node, draws, more…).
  template <class Round, class... More>
  HWY_INLINE int finish(const Writer& written, const Round& round, const RoundDraws& draws,
                        More... more) const {
    if (is_empty(written.undecided)) [[likely]]
      return written.count;
    return resolve_undecided(round, draws, more...);
  }

 private:
  template <class Round, class... More>
  HWY_NOINLINE int resolve_undecided(const Round& round, const RoundDraws& draws, More... more) const {
    int count = 0;
    for (std::size_t group = 0; group < groups_; ++group) {
      const std::uint64_t undecided =
          nonzero_bytes(round.counts_of(group).draw(draws.top_bytes()[group]).undecided);
      std::uint64_t ones = ones_[group] & ~undecided;
      for_each_bit(undecided, 0, [&](std::size_t byte) {
        ones |= std::uint64_t{round.drawn_leader_at(group * column_bytes + byte, draws, more...).answers_one}
                << byte;
      });
      ones_[group] = static_cast<ByteBits>(ones);
      count += __builtin_popcountll(ones);
    }
    return count;
  }

  std::size_t groups_;
  AlignedArray<ByteBits> ones_;
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
