// Applies the payoffs of model/rules/payoff.hpp to bit-sliced scores. It holds the magnitude of the current
// payoff in planes, and works out how many planes a score needs.
#if defined(MG_VECTOR_PAYOFFS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_PAYOFFS_INL
#undef MG_VECTOR_PAYOFFS_INL
#else
#define MG_VECTOR_PAYOFFS_INL
#endif

#include "engines/vector/bitsliced/sliced_numbers-inl.hpp"
#include "engines/vector/common/pack-inl.hpp"
#include "engines/vector/simd/aligned_array.hpp"
#include "model/rules/payoff.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// A score is stored as its surplus over the lowest score at which an agent plays, so its sign tells who sits
/// out.
class SlicedPayoffs {
 public:
  explicit SlicedPayoffs(const EngineSetup& setup)
      : unit_(score_unit(setup.model)),
        bias_(bias_in_units(setup.model)),
        cost_(cost_in_units(setup.model)),
        impact_(impact_in_units(setup.model)),
        linear_(setup.model.payoff != Payoff::sign),
        two_amounts_(SlicedNumbers::planes_for(largest_payoff(setup.model) + std::abs(cost_)) - 1) {
    const Model& model = setup.model;
    const std::int64_t max_payoff = largest_payoff(model), steps = setup.schedule.total_steps();
    // The newest payoff is added before the oldest expires.
    const std::int64_t reach =
        bias_ + max_payoff * std::min(steps, model.horizon.value_or(steps) + 1) + std::abs(cost_) * steps;
    min_playing_score_ = model.threshold ? std::clamp(threshold_in_units(model), -reach - 1, reach) + 1 : 0;
    score_planes_ = SlicedNumbers::planes_for(reach + std::abs(min_playing_score_));
    min_playing_score_ += cost_ * setup.step();
    // A checkpoint stores each score minus the agent's best, which can double its magnitude. A half gap is
    // unaffected.
    if (setup.step() > 0 && only_gaps_matter(model) && model.strategies != 2) ++score_planes_;
    amount_planes_ = max_payoff == 1 && !linear_ ? 0 : SlicedNumbers::planes_for(max_payoff) - 1;
    amount_ = AlignedArray<Words>(amount_planes_);
    set_amount(hn::Set(WordTag(), unit_));
  }

  std::size_t score_planes() const { return score_planes_; }
  std::int64_t bias() const { return bias_; }

  /// `above` are the agents whose strategy starts at +b.
  template <class Numbers>
  void start(Numbers surplus, std::size_t lane, std::uint64_t above) const {
    surplus.set(lane, above, bias_ - min_playing_score_);
    surplus.set(lane, ~above, -bias_ - min_playing_score_);
  }

  template <class Numbers>
  void load(Numbers surplus, const BitPosition& position, std::int64_t score) const {
    surplus.set(position.lane, std::uint64_t{1} << position.bit, score - min_playing_score_);
  }
  template <class Numbers>
  std::int64_t score_of(Numbers surplus, const BitPosition& position) const {
    return surplus.value(position.lane, position.bit) + min_playing_score_;
  }

  /// Sets the magnitude of the next payoffs from a pack's paid Steps. The cost is not charged for a step that
  /// `expires`.
  HWY_INLINE void set_payoffs(Words steps, bool expires) {
    charges_ = cost_ != 0 && !expires;
    if (!linear_) return;
    Words size = hn::BitCast(WordTag(), hn::Abs(attendance_of(steps)));
    if (unit_ != 1) size = multiply_low_halves(size, hn::Set(WordTag(), unit_));
    if (impact_ == 0) return set_amount(size);
    const Words negative = broadcast_top_bit(steps), impact = hn::Set(WordTag(), impact_);
    const Words attendance = (size ^ negative) - negative;
    two_amounts_.set(attendance + impact, attendance - impact);
  }

  /// With impact, the payoff -a (A - η (a_i - a)) equals -a (A - η a_i) - η. All of an agent's strategies
  /// lose that η, so without a threshold it can be left out. The rest is a linear payoff with a different A
  /// for each action. This returns the agents for whom that A makes option 1 the winner; without impact, it
  /// returns `winner`.
  HWY_INLINE Words winner_for(Words chose_one, Words winner) const {
    return impact_ == 0 ? winner : two_amounts_.choose(chose_one).negative();
  }

  /// Where `moves` is set, adds the payoff, or subtracts it if `lost` is set. Returns the numbers that are
  /// not zero.
  HWY_INLINE Words pay(SlicedNumbers numbers, Words moves, Words lost, Words chose_one) const {
    if (impact_ != 0) return numbers.add(moves, lost, two_amounts_.choose(chose_one));
    return numbers.add(moves, lost, CommonAmount{amount_.data(), amount_planes_});
  }

  /// Pays a surplus. The threshold rises by the cost at each step, so the cost is subtracted with the payoff.
  HWY_INLINE void pay_surplus(SlicedNumbers surplus, Words lost, Words chose_one) const {
    const Words all = hn::Not(hn::Zero(WordTag()));
    if (charges_) {
      const TwoAmounts::Chosen charged = two_amounts_.choose(lost);
      surplus.add(all, charged.negative(), charged);
    } else {
      pay(surplus, all, lost, chose_one);
    }
  }

  void end_step() { min_playing_score_ += cost_; }

 private:
  HWY_INLINE void set_amount(Words amount) const {
    spread_over_planes(amount, amount_.data(), amount_planes_);
    if (cost_ == 0) return;
    const Words cost = hn::Set(WordTag(), cost_);
    two_amounts_.set(amount - cost, hn::Zero(WordTag()) - amount - cost);
  }

  std::int64_t unit_, bias_, cost_, impact_, min_playing_score_ = 0;
  bool linear_, charges_ = false;
  std::size_t score_planes_ = 0, amount_planes_ = 0;
  TwoAmounts two_amounts_;  // for the two actions under impact; for winners and losers under a cost
  AlignedArray<Words> amount_{0};
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
