// The predictability H: the usual estimate, and one without its bias.
#include <algorithm>
#include <optional>

#include "measure/visit_tally.hpp"
#include "mg/observer.hpp"
#include "mg/results.hpp"

namespace mg::observables {
namespace {

/// Σ_μ ρ(μ) ⟨A|μ⟩₁ ⟨A|μ⟩₂ over the two halves of the measured steps. Their noise is independent, so it adds
/// no bias.
///
/// A history that occurs in only one half has no product. With n visits that has probability 2^(1 - n), so
/// the other histories with n visits are weighted up to compensate. Otherwise rare histories, whose ⟨A|μ⟩ is
/// larger, would count too little. Histories with a single visit are assumed to be like the rest.
class ProductOfHalves {
 public:
  void add(Visits first, Visits both) {
    const std::int64_t in_both = std::min<std::int64_t>(std::min(first.count, both.count - first.count), 1);
    const double weight =
        static_cast<double>(in_both * both.count) * weight_correction[std::min<std::int64_t>(both.count, 63)];
    const double pairs = static_cast<double>(first.count) * static_cast<double>(both.count - first.count);
    products_ += weight * static_cast<double>(first.attendance) *
                 static_cast<double>(both.attendance - first.attendance) /
                 (pairs + static_cast<double>(1 - in_both));
    weights_ += weight;
  }

  double value() const { return weights_ > 0 ? products_ / weights_ : not_applicable; }

 private:
  static constexpr std::array<double, 64> weight_correction = [] {
    std::array<double, 64> by_visits{};
    for (int n = 2; n < 64; ++n) by_visits[n] = 1 / (1 - 2 / static_cast<double>(std::uint64_t{1} << n));
    return by_visits;
  }();

  double products_ = 0, weights_ = 0;
};

class Predictability final : public Observer {
 public:
  static std::vector<RunColumn> columns(const Model& /*model*/) {
    return {{"predictability",
             "H, the visit-weighted mean of <A|history>^2; too high by about variance * histories visited / "
             "steps"},
            {"predictability_unbiased",
             "H from the product of <A|history> over the two halves of the measured steps; NaN if no history "
             "came in both"}};
  }

  Predictability(const Model& model, const Schedule& schedule) : tally_(model, schedule.steps) {}

  void observe(const Block& block) override {
    if (block.half == 1 && !first_half_) first_half_ = tally_.by_history();
    tally_.add(block);
  }

  void snapshot(Snapshot& state) override {
    bool past_half = first_half_.has_value();
    state(tally_, past_half);
    if (past_half && !first_half_) first_half_ = tally_.by_history();
    if (first_half_) state(*first_half_);
  }

  void report(const Totals& totals, std::span<double> values) const override {
    double weighted_squares = 0;  // Σ_μ visits × ⟨A|μ⟩²
    ProductOfHalves product;
    const auto add_square = [&](Visits visits) {
      const auto sum = static_cast<double>(visits.attendance);
      // Branch-free, because at high m a test for unvisited histories would often be mispredicted.
      weighted_squares +=
          sum * sum / static_cast<double>(visits.count | static_cast<std::int64_t>(visits.count == 0));
    };
    if (const Visits* first = first_half_ ? first_half_->dense() : nullptr) {
      for (const Visits& both : tally_.by_history().values()) {
        add_square(both);
        product.add(*first++, both);
      }
    } else {
      tally_.by_history().for_each([&](std::uint32_t history, Visits both) {
        add_square(both);
        if (both.count > 1 && first_half_) product.add(first_half_->at(history), both);
      });
    }
    values[0] = weighted_squares / static_cast<double>(totals.all().steps);
    values[1] = product.value();
  }

 private:
  VisitTally tally_;
  std::optional<HistoryMap<Visits>> first_half_;  // the tally at the end of the first half
};

}  // namespace

Observable predictability() { return observable_of<Predictability>(); }

}  // namespace mg::observables
