// The predictability H: the usual estimate, and one without its bias.
#include <optional>

#include "measure/product_of_halves.hpp"
#include "measure/visit_tally.hpp"
#include "mg/observer.hpp"
#include "mg/results.hpp"

namespace mg::observables {
namespace {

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
