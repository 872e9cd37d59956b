#include "analysis/reduce/crowds.hpp"

#include <numeric>
#include <stdexcept>
#include <utility>

#include "mg/play.hpp"
#include "mg/theory.hpp"

namespace mg {
namespace {

void require_at_most(std::span<const std::int32_t> values, std::int64_t highest) {
  // A value out of range sets the highest bit, either of itself or of its unsigned distance from the bound.
  std::uint32_t sign_bits = 0;
  for (const std::uint32_t value : values) sign_bits |= value | (static_cast<std::uint32_t>(highest) - value);
  if (sign_bits > INT32_MAX) throw std::runtime_error("an occupancy or a rank is out of range");
}

/// Summing a difference array leaves rounding errors where the exact result is 0.
double mean_or_zero(double sum, double steps) { return sum < 1e-14 * steps ? 0 : sum / steps; }

}  // namespace

CrowdReducer::CrowdReducer(const Model& model, std::int64_t rows, std::int64_t first_half_steps)
    : agents_(model.agents),
      ranks_(2 * model.histories()),
      columns_(occupancy_columns(model)),
      width_(distinct_ranks(model)),
      rows_(std::min(rows, width_)),
      first_half_steps_(first_half_steps),
      popularity_(model.agents, model.histories()),
      profile_(std::min<std::int64_t>(model.histories(), model.agents)),
      members_(columns_),
      partners_(columns_),
      index_(ranks_ + 1),
      index_of_column_(columns_),
      granular_sums_(width_ + 1),
      granular_squares_(width_ + 1),
      n_q_differences_(width_ + 1),
      n_partner_differences_(width_ + 1),
      f_differences_((rows_ + 1) * (width_ + 1)) {
  std::vector<int> granular = theory::n_granular({model.agents, model.memory, model.strategies});
  granular.resize(width_);
  for (std::int64_t rank = 0; rank < width_; ++rank) {
    const double n = granular[rank];
    granular_sums_[rank + 1] = granular_sums_[rank] + n;
    granular_squares_[rank + 1] = granular_squares_[rank] + n * n;
  }
}

std::span<const double> CrowdReducer::add(std::span<const std::int32_t> occupancy,
                                          std::span<const std::int32_t> ranks) {
  require_at_most(occupancy, agents_);
  require_at_most(ranks, ranks_);
  step_variances_.resize(occupancy.size() / columns_);
  for (std::size_t step = 0; step < step_variances_.size(); ++step) {
    const std::span<const std::int32_t> row = occupancy.subspan(step * columns_, columns_);
    ranks.empty() ? rank_dense(row) : rank_sparse(row, ranks.subspan(step * columns_, columns_));
    step_variances_[step] = add_step() / 4;
    if (steps_ == first_half_steps_) first_half_n_k_ = n_k_;
  }
  return step_variances_;
}

void CrowdReducer::rank_dense(std::span<const std::int32_t> occupancy) {
  if (n_k_.empty()) {  // ranks that are inserted in order get consecutive indices
    for (std::int64_t rank = 1; rank <= ranks_; ++rank) index_.insert(rank);
    n_k_.resize(index_.size());
  }
  std::int64_t* const n_k = &n_k_[index_.find(1)];
  for (std::size_t rank = 0; rank < occupancy.size(); ++rank) n_k[rank] += occupancy[rank];
  const std::size_t pairs = occupancy.size() / 2;
  std::reverse_copy(occupancy.begin() + pairs, occupancy.end(), partners_.begin());
  popularity_.update(occupancy.first(pairs), std::span(partners_).first(pairs));
}

// Each column is a pair of its own, unless its partner has an earlier one.
void CrowdReducer::rank_sparse(std::span<const std::int32_t> occupancy, std::span<const std::int32_t> ranks) {
  std::size_t columns = ranks.size();
  while (columns > 0 && ranks[columns - 1] == 0) --columns;
  sum_sparse(occupancy, ranks.first(columns));
  std::ranges::copy(occupancy, members_.begin());
  std::ranges::fill(partners_, 0);
  // Partners are in opposite halves of the ranks, so only the half with fewer columns has to look for them.
  const auto upper = static_cast<std::size_t>(std::ranges::count_if(
      ranks.first(columns),
      [half = static_cast<std::int32_t>(ranks_ / 2)](std::int32_t rank) { return rank <= half; }));
  const auto [first, end] =
      2 * upper < columns ? std::pair(std::size_t{0}, upper) : std::pair(upper, columns);
  for (std::size_t column = first; column < end; ++column) {
    // The partner is in play if the column in which it was last seen still has its rank.
    const std::int64_t partner = ranks_ + 1 - ranks[column];
    const std::size_t last_seen = last_column_[index_.find(partner)];
    if (ranks[last_seen] == partner)
      partners_[std::min(column, last_seen)] = std::exchange(members_[std::max(column, last_seen)], 0);
  }
  popularity_.update(std::span(members_).first(columns), std::span(partners_).first(columns));
}

void CrowdReducer::sum_sparse(std::span<const std::int32_t> occupancy, std::span<const std::int32_t> ranks) {
  for (std::size_t column = 0; column < ranks.size(); ++column)
    index_of_column_[column] = index_.insert(ranks[column]);
  last_column_.resize(index_.size());
  n_k_.resize(index_.size());
  std::size_t listed = occupied_.size();
  occupied_.resize(listed + ranks.size());
  for (std::size_t column = 0; column < ranks.size(); ++column) {
    const std::uint32_t index = index_of_column_[column];
    last_column_[index] = column;
    occupied_[listed] = ranks[column];
    listed += n_k_[index] == 0;
    n_k_[index] += occupancy[column];
  }
  occupied_.resize(listed);
}

double CrowdReducer::add_step() {
  ++steps_;
  const std::span classes = popularity_.classes();
  if (classes.back().first + (classes.back().occupancy > 0 ? classes.back().size : 0) > agents_)
    throw std::runtime_error("more than N strategies are in play");
  for (const PopularityRanking::Class& members : classes) {
    n_q_differences_[members.first] += members.occupancy;
    n_q_differences_[end_of(members)] -= members.occupancy;
  }
  const auto over = [&](const std::vector<double>& sums, const PopularityRanking::Class& members) {
    return sums[end_of(members)] - sums[members.first];
  };
  double crowd_sum = 0, partner_sum = 0;
  for (const PopularityRanking::ClassPair& pair : popularity_.class_pairs()) {
    const PopularityRanking::Class &upper = classes[pair.upper], &lower = classes[pair.lower];
    const double f = popularity_.f(pair), difference = upper.occupancy - lower.occupancy;
    crowd_sum += pair.pairs * difference * difference;
    profile_.add_pairs(upper.occupancy - lower.occupancy, pair.pairs);
    // Σ (n_Q - n_Q')² over the block, multiplied out.
    const double squares = lower.size * over(granular_squares_, upper) +
                           upper.size * over(granular_squares_, lower) -
                           2 * over(granular_sums_, upper) * over(granular_sums_, lower);
    const bool within_class = pair.upper == pair.lower;
    partner_sum += (within_class ? 1 : 2) * f * squares;
    add_block(upper, lower, f, f * (lower.size - within_class) * lower.occupancy);
    if (!within_class) add_block(lower, upper, f, f * upper.size * upper.occupancy);
  }
  profile_.finish_step();
  crowd_sum_ += crowd_sum;
  partner_sum_ += partner_sum;
  return crowd_sum;
}

inline void CrowdReducer::add_block(const PopularityRanking::Class& rows,
                                    const PopularityRanking::Class& columns, double f, double partner) {
  n_partner_differences_[rows.first] += partner;
  n_partner_differences_[end_of(rows)] -= partner;
  if (rows.first >= rows_) return;
  double *top = &f_differences_[rows.first * (width_ + 1)],
         *bottom = &f_differences_[std::min(end_of(rows), rows_) * (width_ + 1)];
  top[columns.first] += f;
  top[end_of(columns)] -= f;
  bottom[columns.first] -= f;
  bottom[end_of(columns)] += f;
}

void CrowdReducer::average_net_crowds(CrowdAverages& averages) const {
  const auto sum_at = [&](const std::vector<std::int64_t>& n_k, std::int64_t rank) {
    const std::uint32_t index = index_.find(rank);
    return index < n_k.size() ? static_cast<double>(n_k[index]) : 0;
  };
  const auto steps = static_cast<double>(averages.steps),
             first_steps = static_cast<double>(first_half_steps_);
  double all_products = 0, products_of_halves = 0;
  for (const std::int64_t occupied : occupied_) {
    const std::int64_t rank = std::min(occupied, ranks_ + 1 - occupied), partner = ranks_ + 1 - rank;
    // A pair is taken at its upper rank, unless only its lower rank was occupied.
    if (sum_at(n_k_, occupied) == 0 || (occupied == partner && sum_at(n_k_, rank) > 0)) continue;
    const double sum = sum_at(n_k_, rank) - sum_at(n_k_, partner);
    const double first_half = sum_at(first_half_n_k_, rank) - sum_at(first_half_n_k_, partner);
    averages.mean_net_crowds.push_back({rank, sum / steps});
    all_products += sum * sum;
    products_of_halves += first_half * (sum - first_half);
  }
  if (averages.steps < 2) {
    averages.steady_variance = not_applicable;
  } else if (first_half_steps_ > 0) {
    averages.steady_variance = products_of_halves / (4 * first_steps * (steps - first_steps));
  } else {
    averages.steady_variance = (all_products / (4 * steps) - averages.crowd_variance) / (steps - 1);
  }
}

CrowdAverages CrowdReducer::finish_run() {
  CrowdAverages averages;
  averages.steps = steps_;
  const auto steps = static_cast<double>(std::exchange(steps_, 0));
  averages.crowd_variance = std::exchange(crowd_sum_, 0) / (4 * steps);
  averages.partner_variance = std::exchange(partner_sum_, 0) / (8 * steps);
  if (last_column_.empty() && !n_k_.empty()) {  // the dense form
    occupied_.resize(ranks_);
    std::iota(occupied_.begin(), occupied_.end(), 1);
  }
  average_net_crowds(averages);
  averages.net_crowds = {averages.crowd_variance, profile_.finish_run(averages.steps)};
  averages.n_k.reserve(occupied_.size());
  for (const std::int32_t rank : occupied_) {
    if (const std::int64_t sum = std::exchange(n_k_[index_.find(rank)], 0); sum > 0)
      averages.n_k.push_back({rank, sum});
  }
  occupied_.clear();

  const auto integrate = [&](const double* differences, double* means) {
    double sum = 0;
    for (std::int64_t rank = 0; rank < width_; ++rank)
      means[rank] = mean_or_zero(sum += differences[rank], steps);
  };
  averages.n_q.resize(width_);
  averages.n_partner.resize(width_);
  averages.f.resize(rows_ * width_);
  integrate(n_q_differences_.data(), averages.n_q.data());
  integrate(n_partner_differences_.data(), averages.n_partner.data());
  for (std::int64_t row = 0; row < rows_; ++row) {
    double* differences = &f_differences_[row * (width_ + 1)];
    integrate(differences, &averages.f[row * width_]);
    std::transform(differences, differences + width_, differences + width_ + 1, differences + width_ + 1,
                   std::plus());
  }
  for (std::vector<double>* differences : {&n_q_differences_, &n_partner_differences_, &f_differences_})
    std::ranges::fill(*differences, 0);
  return averages;
}

}  // namespace mg
