// Gathers the answers of runs that play in lockstep, each to its own history, into the lanes of their packs.
// It holds each run's AnswerRows and, for each lane, the address of that run's current row.
#if defined(MG_VECTOR_PACK_ANSWERS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_PACK_ANSWERS_INL
#undef MG_VECTOR_PACK_ANSWERS_INL
#else
#define MG_VECTOR_PACK_ANSWERS_INL
#endif

#include <algorithm>
#include <vector>

#include "engines/vector/common/answer_rows.hpp"
#include "engines/vector/common/pack-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// The answers of two adjacent slots.
struct AnswerPair {
  Words first, second;
};

/// Calls visit(slot, answer) for each slot. answers_of(slot) is called for the even slots, and returns a
/// pair.
template <class AnswersOf, class Visit>
HWY_INLINE void for_each_answer(std::size_t slots, AnswersOf answers_of, Visit visit) {
  std::size_t slot = 0;
  for (; slot + 1 < slots; slot += 2) {
    const auto [first, second] = answers_of(slot);
    visit(slot, first);
    visit(slot + 1, second);
  }
  if (slot < slots) visit(slot, answers_of(slot).first);
}

/// The current rows of answers of a pack's runs.
template <std::size_t RunLanes>
struct PackRows {
  std::array<const std::uint64_t*, word_lanes / RunLanes> rows;  // by run
  std::size_t slots;

  /// The answers of `slot` and of the next slot. Past the last slot, `second` is undefined.
  HWY_INLINE AnswerPair answers(std::size_t column, std::size_t slot) const {
    const WordTag d;
    const std::size_t word = (column * slots + slot) * RunLanes;
    if constexpr (RunLanes == word_lanes) {
      return {hn::Load(d, rows[0] + word), hn::Load(d, rows[0] + word + (slot + 1 < slots ? RunLanes : 0))};
    } else {
      const auto even = load_pairs(d, 0, word), odd = load_pairs(d, 1, word);
      return {InterleaveLower(d, even, odd), InterleaveUpper(d, even, odd)};
    }
  }

  /// The rows of a very large game come from main memory, so each column prefetches the answers of a later
  /// one.
  HWY_INLINE void prefetch(std::size_t column) const {
    if constexpr (RunLanes > 1) {
      const std::uint64_t* later = rows[0] + column * slots * RunLanes + AnswerRows::prefetch_words;
      for (std::size_t word = 0; word < slots * RunLanes; word += 8) __builtin_prefetch(later + word);
    }
  }

  /// Loads two adjacent words from every second run. Gather instructions are several times slower.
  template <class D>
  HWY_INLINE hn::Vec<D> load_pairs(D d, std::size_t run, std::size_t word) const {
    if constexpr (hn::MaxLanes(D()) == 2) {
      return hn::LoadU(d, rows[run] + word);
    } else {
      const hn::Half<D> half;
      return Combine(d, load_pairs(half, run + hn::MaxLanes(half), word), load_pairs(half, run, word));
    }
  }
};

template <std::size_t RunLanes>
class PackAnswers {
 public:
  PackAnswers(const EngineSetup& setup, std::size_t packs) : first_rows_(packs), rows_(packs * word_lanes) {
    for (const RunSetup& run : setup.runs)
      runs_.emplace_back(setup.model, setup.schedule, run.disorder, RunLanes);
    for (std::size_t pack = 0; pack < packs; ++pack) {
      first_rows_[pack] = from_lanes(WordTag(), [&](std::size_t lane) {
        return reinterpret_cast<std::uintptr_t>(run_at(pack, lane).first_row());
      });
    }
    row_bytes_[0] = hn::Set(WordTag(), runs_[0].stride() * sizeof(std::uint64_t));
    on_demand_ = runs_[0].stride() == 0;
    const std::size_t table_bytes = runs_[0].stride() * sizeof(std::uint64_t) << setup.model.history_bits();
    if (RunLanes == 1 && runs_.size() * table_bytes > min_prefetched_bytes) {
      prefetched_rows_ = packs * word_lanes;
      last_word_ = runs_[0].stride() - 1;
    }
  }

  /// The members that the inner loop needs, copied so that they stay in registers.
  struct View {
    Words row_bytes;
    const Words* first_rows;
    const std::uint64_t** rows;
    PackAnswers* maker;  // null if the rows are tabled

    /// Points each run of a pack at the row of its history. KnownTabled promises that `maker` is null.
    template <bool KnownTabled = false>
    HWY_INLINE void look_up(std::size_t pack, Words histories) const {
      if (!KnownTabled && maker) [[unlikely]]
        return maker->make_rows(pack, to_lanes(histories));
      hn::Store(first_rows[pack] + multiply_low_halves(histories, row_bytes), WordTag(),
                reinterpret_cast<std::uint64_t*>(&rows[pack * word_lanes]));
    }

    HWY_INLINE PackRows<RunLanes> rows_of(std::size_t pack, std::size_t slots) const {
      PackRows<RunLanes> current{{}, slots};
      for (std::size_t run = 0; run < current.rows.size(); ++run)
        current.rows[run] = rows[pack * word_lanes + run];
      return current;
    }
  };

  HWY_INLINE View view() {
    return {row_bytes_[0], first_rows_.data(), rows_.data(), on_demand_ ? this : nullptr};
  }

  HWY_INLINE void look_up(std::size_t pack, Words histories) { view().look_up(pack, histories); }
  HWY_INLINE PackRows<RunLanes> rows_of(std::size_t pack, std::size_t slots) {
    return view().rows_of(pack, slots);
  }

  /// Prefetches both ends of every current row, if the tables are large. The cache misses of all runs then
  /// overlap. A row that fills whole vectors is long, and has PackRows::prefetch() instead.
  HWY_INLINE void prefetch_rows() const {
    const std::uint64_t* const* const rows = rows_.data();
    for (std::size_t first = 0; first < prefetched_rows_; first += word_lanes) {
      for (std::size_t lane = 0; lane < word_lanes; ++lane) {
        __builtin_prefetch(rows[first + lane]);
        __builtin_prefetch(rows[first + lane] + last_word_);
      }
    }
  }

 private:
  /// Smaller tables stay in the caches, where prefetching costs more time than it saves.
  static constexpr std::size_t min_prefetched_bytes = std::size_t{3} << 16;
  static_assert(sizeof(void*) == sizeof(std::uint64_t), "a lane holds an address");

  /// Unused lanes repeat the last run. They have the same history, so they share its rows.
  AnswerRows& run_at(std::size_t pack, std::size_t lane) {
    return runs_[std::min((pack * word_lanes + lane) / RunLanes, runs_.size() - 1)];
  }

  HWY_NOINLINE void make_rows(std::size_t pack, const std::array<std::uint64_t, word_lanes>& histories) {
    for (std::size_t lane = 0, at = pack * word_lanes; lane < word_lanes; lane += RunLanes, at += RunLanes) {
      const bool is_idle = at / RunLanes >= runs_.size();
      assert(!is_idle || (lane > 0 && histories[lane] == histories[lane - 1]));
      rows_[at] =
          is_idle ? rows_[at - 1] : run_at(pack, lane).row(static_cast<std::uint32_t>(histories[lane]));
    }
  }

  std::vector<AnswerRows> runs_;
  AlignedArray<Words> first_rows_, row_bytes_{1};
  AlignedArray<const std::uint64_t*> rows_;
  bool on_demand_ = false;
  std::size_t prefetched_rows_ = 0, last_word_ = 0;
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
