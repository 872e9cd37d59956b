// The mean and the variance of the attendance, and the volatility.
#include <cmath>

#include "measure/variance.hpp"
#include "mg/observer.hpp"

namespace mg::observables {
namespace {

class Volatility final : public TotalsObserver {
 public:
  static std::vector<RunColumn> columns(const Model& /*model*/) {
    return {{"mean_attendance", "mean of A = n1 - n0 over the measured steps"},
            {"variance", "<A^2> - <A>^2 over the measured steps"},
            {"sigma1", "volatility, sqrt(variance) / 2"},
            {"variance_first_half", "variance of A over the first half of the measured steps"},
            {"variance_second_half", "variance of A over the second half of the measured steps"}};
  }

  void report(const Totals& totals, std::span<double> values) const override {
    const StepSums all = totals.all();
    values[0] = static_cast<double>(all.attendance) / static_cast<double>(all.steps);
    values[1] = variance_of(all);
    values[2] = std::sqrt(values[1]) / 2;
    values[3] = variance_of(totals.halves[0]);
    values[4] = variance_of(totals.halves[1]);
  }
};

}  // namespace

Observable volatility() { return observable_of<Volatility>(); }

}  // namespace mg::observables
