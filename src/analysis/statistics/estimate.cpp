#include "analysis/statistics/estimate.hpp"

#include <boost/math/distributions/students_t.hpp>

namespace mg {

double p_value(Estimate mean, std::int64_t runs) {
  // Two or three runs of a small game can agree by chance, so an error of 0 (up to rounding) proves nothing.
  if (runs < 2 || !(mean.error > 1e-9 * std::abs(mean.value)) || !std::isfinite(mean.value)) return 1;
  const boost::math::students_t distribution(static_cast<double>(runs - 1));
  return 2 * boost::math::cdf(distribution, -std::abs(mean.value / mean.error));
}

}  // namespace mg
