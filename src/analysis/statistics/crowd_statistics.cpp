#include "analysis/statistics/crowd_statistics.hpp"

#include "theory/scope.hpp"

namespace mg {

void CrowdStatistics::add(const CrowdAverages& run, double run_variance, double squared_attendance) {
  if (!index_) {
    n_k_.resize(index_.emplace(2 * model_.histories()).size());
    steps_ = run.steps;
    has_partner_variance_ = theory::partner_variance_describes(model_);
  }
  for (const auto& [rank, agent_steps] : run.n_k) {
    const std::uint32_t index = index_->insert(rank);
    if (index >= n_k_.size()) n_k_.resize(index_->size());
    const auto counted = static_cast<double>(agent_steps);
    n_k_[index].counts += counted;
    n_k_[index].squares += counted * counted;
  }
  n_q_.add(run.n_q);
  n_partner_.add(run.n_partner);
  f_.add(run.f);
  variances.add({run.crowd_variance, has_partner_variance_ ? run.partner_variance : not_applicable,
                 run_variance, squared_attendance});
}

Estimate CrowdStatistics::n_k(std::int64_t rank) const {
  if (!index_) return {};
  const Sums& sums = n_k_[index_->find(rank + 1)];
  const auto n = static_cast<double>(runs()), steps = static_cast<double>(steps_);
  const double deviations = std::max(0.0, n * sums.squares - sums.counts * sums.counts) / n;
  return mean_with_error(sums.counts / (n * steps), deviations / (steps * steps), runs());
}

Estimate CrowdStatistics::f(std::int64_t rank, std::int64_t partner_rank) const {
  if (rank == partner_rank) return {0, runs() > 1 ? 0 : not_applicable};
  return f_[distinct(rank) * distinct_ranks(model_) + distinct(partner_rank)];
}

}  // namespace mg
