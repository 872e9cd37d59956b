#include "analysis/statistics/ladder.hpp"

namespace mg {

// Above m = 12 there are fewer groups than other jackknives have, to bound the memory.
LadderStatistics::LadderStatistics(const Model& model)
    : pairs_(model.histories()), max_groups_(std::clamp<std::int64_t>((1 << 20) / pairs_, 8, 256)) {}

void LadderStatistics::add(const CrowdAverages& run) {
  if (!index_) index_.emplace(pairs_);
  for (const CrowdAverages::MeanNetCrowd& pair : run.mean_net_crowds) index_->insert(pair.rank);
  if (std::ssize(groups_) < max_groups_) groups_.emplace_back();
  for (Sums* sums : {&groups_[static_cast<std::int64_t>(all_.runs) % max_groups_], &all_}) {
    ++sums->runs;
    sums->crowd_variance += run.crowd_variance;
    sums->steady_variance += run.steady_variance;
    sums->net_crowds.resize(index_->size());
    for (const auto& [rank, mean] : run.mean_net_crowds) {
      sums->net_crowds[index_->find(rank)] += mean;
      sums->own_products += mean * mean;
    }
  }
}

std::array<double, 4> LadderStatistics::values_without(const Sums& left_out) const {
  double all_products = 0;
  for (std::size_t i = 0; i < all_.net_crowds.size(); ++i) {
    const double sum = all_.net_crowds[i] - (i < left_out.net_crowds.size() ? left_out.net_crowds[i] : 0);
    all_products += sum * sum;
  }
  const double runs = all_.runs - left_out.runs;
  const double crowd = (all_.crowd_variance - left_out.crowd_variance) / runs;
  const double steady = (all_.steady_variance - left_out.steady_variance) / runs;
  const double mean = (all_products - (all_.own_products - left_out.own_products)) / (4 * runs * (runs - 1));
  std::array values = {steady, mean, steady / crowd, mean / steady};
  std::ranges::replace_if(
      values, [](double value) { return !std::isfinite(value); }, not_applicable);
  return values;
}

Ladder LadderStatistics::estimate() const {
  RunningMeans replicas;
  for (const Sums& group : groups_) replicas.add(values_without(group));
  const std::array<double, 4> values = values_without({});
  const auto at = [&](std::size_t i) {
    return Estimate{values[i], replicas[i].error * static_cast<double>(replicas.count() - 1)};
  };
  return {at(0), at(1), at(2), at(3)};
}

}  // namespace mg
