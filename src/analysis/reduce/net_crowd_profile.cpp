#include "analysis/reduce/net_crowd_profile.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <stdexcept>

namespace mg {

void ReducedSpaceProfile::finish_step() {
  std::int64_t position = 0;
  const auto append = [&](std::int64_t size, std::int64_t pairs) {
    differences_[position] += size;
    position += pairs;
    differences_[position] -= size;
  };
  std::ranges::sort(large_, std::greater());
  for (const auto& [size, pairs] : large_) append(size, pairs);
  large_.clear();
  while (small_mask_ > 1) {  // size 0 adds nothing
    const int size = small_sizes - 1 - std::countl_zero(small_mask_);
    small_mask_ ^= std::uint64_t{1} << size;
    append(size, std::exchange(small_[size], 0));
  }
  small_[0] = 0;
}

std::vector<double> ReducedSpaceProfile::finish_run(std::int64_t steps) {
  std::vector<double> profile(differences_.size() - 1);
  std::int64_t sum = 0;
  for (std::size_t position = 0; position < profile.size(); ++position) {
    sum += differences_[position];
    profile[position] = static_cast<double>(sum) / static_cast<double>(steps);
  }
  std::ranges::fill(differences_, 0);
  return profile;
}

FullSpaceReducer::FullSpaceReducer(const Model& model)
    : agents_(model.agents), sizes_(model.histories()), sums_(sizes_.size()) {}

void FullSpaceReducer::add(std::span<const double> net_crowds) {
  for (; !net_crowds.empty(); net_crowds = net_crowds.subspan(sizes_.size())) {
    is_complete_ = is_complete_ && !std::isnan(net_crowds[0]);
    if (!is_complete_) return;
    for (std::size_t pair = 0; pair < sizes_.size(); ++pair) {
      sizes_[pair] = std::abs(net_crowds[pair]);
      if (!(sizes_[pair] <= agents_)) throw std::runtime_error("a net crowd is out of range");
      squares_ += sizes_[pair] * sizes_[pair];
    }
    std::ranges::sort(sizes_, std::greater());
    std::ranges::transform(sums_, sizes_, sums_.begin(), std::plus());
    ++samples_;
  }
}

NetCrowdAverages FullSpaceReducer::finish_run() {
  NetCrowdAverages averages;
  if (is_complete_) {
    averages = {squares_ / (4 * samples_), sums_};
    for (double& size : averages.profile) size /= samples_;
  }
  std::ranges::fill(sums_, 0);
  squares_ = samples_ = 0;
  is_complete_ = true;
  return averages;
}

}  // namespace mg
