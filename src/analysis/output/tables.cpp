#include "analysis/output/tables.hpp"

#include "mg/theory.hpp"
#include "theory/scope.hpp"

namespace mg {
namespace {

theory::Shape shape_of(const Model& model) { return {model.agents, model.memory, model.strategies}; }

Estimate exactly(std::int64_t count) { return {static_cast<double>(count)}; }

}  // namespace

Row volatility_row(const CellStatistics& cell) {
  using enum Field::Kind;
  using Of = CellStatistics::Recorded;
  using Crowds = CrowdStatistics::Variance;
  const Model& model = cell.model();
  const double alpha = static_cast<double>(model.histories()) / model.agents;
  const auto per_agent = [&](Estimate total) {
    return Estimate{total.value / model.agents, total.error / model.agents};
  };
  const auto recorded = [&](auto function) {
    return cell.recorded.estimate([&](const auto& means, double) { return function(means); });
  };
  const auto of_crowds = [&](auto function) {
    return cell.crowds.variances.estimate([&](const auto& means, double) { return function(means); });
  };
  const auto closed_form = [&](auto form) {
    return Estimate{theory::closed_forms_describe(model)
                        ? std::optional<double>(form(shape_of(model))).value_or(not_applicable)
                        : not_applicable};
  };
  const auto crowd_form = [&](auto form, auto on_network) {
    return theory::network_forms_describe(model)
               ? Estimate{on_network(shape_of(model), model.link_probability)}
               : closed_form(form);
  };
  const std::optional<theory::Solution> solution = theory::solution_for(model);
  const auto replica = [&](auto member) {
    return Estimate{solution ? std::optional<double>(*solution.*member).value_or(not_applicable)
                             : not_applicable};
  };
  const auto excess_kurtosis = [](const auto& mean) {
    const double a = mean[Of::a1], spread = mean[Of::a2] - a * a;
    return (mean[Of::a4] - 4 * a * mean[Of::a3] + 6 * a * a * mean[Of::a2] - 3 * a * a * a * a) /
               (spread * spread) -
           3;
  };
  // Scripts may rely on the order of the columns: add new ones to trailing_volatility_row().
  // clang-format off
  return {
      {"alpha", exact, {alpha}, "P / N"},
      {"runs", count, exactly(cell.runs()), "runs behind the means"},
      {"sigma1", measured, cell.mean("sigma1"), "mean volatility"},
      {"sigma2_over_n", measured, per_agent(cell.mean("variance")), "mean variance of A, over N"},
      {"h_over_n", measured, per_agent(cell.mean("predictability")), "mean predictability H, over N"},
      {"frozen", measured, cell.mean("frozen"), "mean fraction of frozen agents"},
      {"success_rate", measured, cell.mean("success_rate"), "mean wins per agent per step"},
      {"active_fraction", measured, cell.mean("active_fraction"), "mean fraction of agents who play"},
      {"crowd_variance", measured, of_crowds([](auto& mean) { return mean[Crowds::crowd]; }), "Eq. 13 from the sampled n_K, or else the recorded"},
      {"partner_variance", measured, of_crowds([](auto& mean) { return mean[Crowds::partner]; }),
       "Eq. 30 with the granular n_Q and the measured f"},
      {"sigma1_coin", exact, {theory::sigma1_coin({model.agents, model.memory, 1})}, "sqrt(N) / 2: N agents who toss coins"},
      {"sigma1_delta_f", exact, crowd_form(theory::sigma1_delta_f, theory::network::sigma1_delta_f), "Eq. 19 with Eq. 23"},
      {"sigma1_flat_f", exact, crowd_form(theory::sigma1_flat_f, theory::network::sigma1_flat_f), "Eq. 30 with Eq. 23 and f = 1/2P"},
      {"sigma1_high_m", exact, closed_form(theory::sigma1_high_m), "Eq. 34"},
      {"sigma1_analytic", exact, closed_form(theory::sigma1_analytic), "Eq. 40"},
      {"sigma2_over_n_replica", exact, replica(&theory::Solution::sigma2_over_n), "sigma2_over_n by the replica solution"},
      {"h_over_n_replica", exact, replica(&theory::Solution::h_over_n), "h_over_n by the replica solution"},
      {"frozen_replica", exact, replica(&theory::Solution::frozen), "frozen by the replica solution"},
      {"recorded_runs", count, exactly(cell.recorded_runs()), "runs behind what comes from recordings"},
      {"sigma1_recorded", measured, recorded([](auto& mean) { return std::sqrt(mean[Of::variance]) / 2; }),
       "root mean square sigma1 of the recorded runs"},
      {"sigma1_crowd", measured, of_crowds([](auto& mean) { return std::sqrt(mean[Crowds::crowd]); }), "sqrt(crowd_variance)"},
      {"sigma1_partner", measured, of_crowds([](auto& mean) { return std::sqrt(mean[Crowds::partner]); }), "sqrt(partner_variance)"},
      {"crowd_ratio", measured, of_crowds([](auto& mean) { return 4 * mean[Crowds::crowd] / mean[Crowds::measured]; }),
       "crowd_variance over the mean sigma1^2 of the same runs"},
      {"crowd_ratio_a2", measured, of_crowds([](auto& mean) { return 4 * mean[Crowds::crowd] / mean[Crowds::a2]; }),
       "crowd_variance over <A^2> / 4 of the same steps"},
      {"sigma1_spread", measured, cell.sigma1_spread(), "standard deviation of sigma1 between runs"},
      {"variance_drift", measured, cell.drift(), "variance in the second half of the measured steps, less that in the first"},
      {"excess_kurtosis", measured, recorded(excess_kurtosis), "of A over all recorded steps; 0 for a Gaussian"},
      {"success_rate_host", measured, cell.mean("success_rate_host"), "mean success rate of an alloy's agents with memory m"},
      {"success_rate_alloy", measured, cell.mean("success_rate_alloy"), "mean success rate of the agents with memory alloy_memory"},
      {"transient", count, exactly(cell.schedule().transient), "steps discarded"},
      {"steps", count, exactly(cell.schedule().steps), "steps measured"},
      {"h_over_n_unbiased", measured, per_agent(cell.mean("predictability_unbiased")), "mean H from the product over the two halves of the steps, over N"},
      {"sampled_runs", count, exactly(cell.sampled_runs()), "runs with samples; if there are any, all that comes from n_K rests on them"},
      {"sigma1_sampled", measured, cell.sampled_runs() > 0 ? of_crowds([](auto& mean) { return std::sqrt(mean[Crowds::measured]) / 2; }) : Estimate{},
       "root mean square sigma1 of the runs with a sampled n_K"},
      {"drifting", count, exactly(cell.drifts() ? 1 : 0), "1 if variance_drift is statistically significant"},
      {"settled", exact, cell.settled == Settled::not_requested && !cell.drifts() ? Estimate{} : exactly(cell.settled == Settled::yes ? 1 : 0),
       "1 if --settle found sigma1 near its limit; 0 if it did not, or if a fixed schedule drifts"},
      {"active_fraction_replica", exact, replica(&theory::Solution::active_fraction), "active_fraction by the replica solution"},
      {"best_success_rate", measured, cell.best_success_rate.estimate(), "mean over the recorded runs of the best agent's success rate"}};
  // clang-format on
}

Row trailing_volatility_row(const CellStatistics& cell) {
  using enum Field::Kind;
  const Ladder ladder = cell.ladder.estimate();
  // clang-format off
  return {
      {"steady_crowd_variance", measured, ladder.steady_variance, "Eq. 17 and 18: Eq. 13 with each run's time mean of n_K"},
      {"mean_crowd_variance", measured, ladder.mean_variance, "Eq. 19 with the mean of n_K over steps and runs"},
      {"steady_crowd_ratio", measured, ladder.steady_ratio, "steady_crowd_variance over crowd_variance"},
      {"mean_crowd_ratio", measured, ladder.mean_ratio, "mean_crowd_variance over steady_crowd_variance"},
      {"net_crowd_variance", measured, cell.net_crowd_variance.estimate([](auto& mean, double) { return mean[0]; }),
       "mean of the sum of the squared net crowds, over 4"},
      {"largest_net_crowd", measured, cell.net_crowd_profile[0], "mean size of the largest net crowd"},
      {"sign_predictability", measured, cell.sign_predictability.estimate(), "visit-weighted mean of <sign A|history>^2, from the recorded steps"},
      {"at_minimum", count, exactly(0), "1 if sigma1 has a significant minimum in m, and this cell is the lowest or cannot be told from it"}};
  // clang-format on
}

const Row& volatility_fields() {
  static const Row fields = volatility_row(CellStatistics(Model{}, {}, 0));
  return fields;
}

std::vector<RankColumn> rank_columns(const CellStatistics& cell) {
  using enum Field::Kind;
  using Rank = std::int64_t;
  const theory::Shape shape = shape_of(cell.model());
  const bool described = theory::closed_forms_describe(cell.model());
  const double linked = theory::network_forms_describe(cell.model()) ? cell.model().link_probability : 0;
  const auto flat = [=](Rank rank) {
    if (linked > 0) return Estimate{theory::network::n_flat(shape, linked, rank + 1)};
    return described ? Estimate{theory::n_flat(shape, rank + 1)} : Estimate{};
  };
  const auto granular = [described, crowds = described && cell.ranks() > 0 ? theory::n_granular(shape)
                                                                           : std::vector<int>()](Rank rank) {
    return described ? exactly(rank < std::ssize(crowds) ? crowds[rank] : 0) : Estimate{};
  };
  const auto within_n = [=](Rank first, Rank) { return first < shape.agents; };
  const Rank last = 2 * cell.model().histories() - 1;
  // clang-format off
  return {
      {{"rank", count, exactly(0), "K for n_k; Q for the others"},
       [](Rank rank) { return exactly(rank + 1); }, [](Rank, Rank) { return true; }},
      {{"n_k", measured, {0, cell.crowds.runs() > 1 ? 0 : not_applicable}, "mean agents playing the strategy with the K-th best score"},
       [&](Rank rank) { return cell.crowds.n_k(rank); }, [&](Rank first, Rank end) { return cell.crowds.any_occupied(first, end); }},
      {{"n_q", measured, cell.crowds.n_q(last), "mean agents playing the Q-th most popular strategy"},
       [&](Rank rank) { return cell.crowds.n_q(rank); }, within_n},
      {{"n_flat", exact, {}, "Eq. 23"}, flat, [=](Rank, Rank) { return described || linked > 0; }},
      {{"n_granular", exact, granular(last), "Eq. 23 in whole agents"}, granular, within_n},
      {{"n_partner", measured, cell.crowds.n_partner(last), "mean agents playing the partner of the Q-th most popular strategy"},
       [&](Rank rank) { return cell.crowds.n_partner(rank); }, within_n}};
  // clang-format on
}

Row partner_row(const CellStatistics& cell, std::int64_t rank, std::int64_t partner_rank) {
  return {{"q", Field::count, exactly(rank + 1), ""},
          {"q_partner", Field::count, exactly(partner_rank + 1), ""},
          {"f", Field::measured, cell.crowds.f(rank, partner_rank), ""}};
}

}  // namespace mg
