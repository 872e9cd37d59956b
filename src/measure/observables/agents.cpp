// The columns that describe the agents: how many are frozen, how many play, and how often they win.
#include "mg/observer.hpp"
#include "mg/results.hpp"

namespace mg::observables {
namespace {

class Agents final : public TotalsObserver {
 public:
  static std::vector<RunColumn> columns(const Model& model) {
    std::vector<RunColumn> columns = {
        {"frozen", "fraction of agents with one and the same best strategy at every measured step"},
        {"success_rate", "wins per agent per step"},
        {"active_fraction", "fraction of agents who play, averaged over steps"}};
    if (model.alloy_memory) {
      columns.push_back({"success_rate_host", "success rate of the agents with memory m"});
      columns.push_back({"success_rate_alloy", "success rate of the agents with memory alloy_memory"});
    }
    return columns;
  }

  void report(const Totals& totals, std::span<double> values) const override {
    const Model& model = totals.model;
    const StepSums all = totals.all();
    const std::int64_t agent_steps = all.steps * model.agents, played = agent_steps - totals.agents.sat_out;
    const std::int64_t wins = (played + all.winners_lead) / 2;
    if (totals.agents.frozen) values[0] = ratio(*totals.agents.frozen, model.agents);
    values[1] = ratio(wins, agent_steps);
    values[2] = ratio(played, agent_steps);
    if (!model.alloy_memory) return;
    const std::int64_t alloy_agent_steps = all.steps * model.alloy_agents;
    values[3] = ratio(wins - totals.agents.alloy_wins, agent_steps - alloy_agent_steps);
    values[4] = ratio(totals.agents.alloy_wins, alloy_agent_steps);
  }

 private:
  static double ratio(std::int64_t part, std::int64_t whole) {
    return whole == 0 ? not_applicable : static_cast<double>(part) / static_cast<double>(whole);
  }
};

}  // namespace

Observable agents() { return observable_of<Agents>(); }

}  // namespace mg::observables
