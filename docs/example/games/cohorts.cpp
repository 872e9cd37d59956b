// Groups of agents with different memories and numbers of strategies, who share one history.
//
// Each line of the file --cohorts gives a group as "size m s", where s = 0 means that its agents toss coins.
// The rest of the N agents form the last group, with -m and -s.
#include <algorithm>
#include <cmath>
#include <mg/ensemble.hpp>
#include <mg/population.hpp>
#include <vector>

struct Group {
  int size, memory, strategies;
};

std::vector<Group> groups_of(const mg::Model& model) {
  const auto& numbers = model.numbers_in("cohorts");
  const auto is_count = [](double number) {
    return number >= 0 && number < 1e9 && number == std::floor(number);
  };
  if (numbers.size() % 3 != 0 || !std::ranges::all_of(numbers, is_count))
    throw mg::InputError("--cohorts: each line needs three whole numbers: size, m and s");
  std::vector<Group> groups;
  int rest = model.agents;
  for (std::size_t at = 0; at < numbers.size(); at += 3) {
    const Group& group =
        groups.emplace_back(Group{int(numbers[at]), int(numbers[at + 1]), int(numbers[at + 2])});
    if (group.memory > 30) throw mg::InputError("--cohorts: m can be 30 at most");
    if ((rest -= group.size) < 0) throw mg::InputError("--cohorts: the groups hold more than N agents");
  }
  groups.push_back({rest, model.memory, model.strategies});
  return groups;
}

class Cohorts : public mg::Simulation {
 public:
  Cohorts(const mg::Model& model, mg::Generator& draws)
      : draws_(draws), agents_(model.agents), groups_(groups_of(model)), history_(draws.bits(30)) {
    for (const Group& group : groups_) {
      const mg::GroupShape shape{group.size, std::max(group.strategies, 1), 1 << group.memory};
      populations_.emplace_back(shape, draws);
    }
    votes_.resize(groups_.size());
  }

  void step() override {
    for (std::size_t g = 0; g < groups_.size(); ++g)
      votes_[g] = groups_[g].strategies > 0 ? mg::attendance_of(populations_[g].act(seen_by(g), draws_))
                                            : coin_tosses(groups_[g].size);
    const int attendance = mg::attendance_of(votes_), winner = mg::minority_action(attendance, draws_);
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      populations_[g].pay(seen_by(g), [=](int answer) { return answer * winner; });
      wins_[g] += (groups_[g].size + winner * votes_[g]) / 2.0;
    }
    history_ = mg::history_after(history_, winner, 1 << 30);
    attendance_.add(attendance);
  }

  void start_measuring() override { attendance_ = {}, std::ranges::fill(wins_, 0); }

  void report(std::span<double> values) const override {
    values[0] = attendance_.variance() / agents_;
    for (std::size_t g = 0; g < groups_.size(); ++g)
      values[1 + g] = wins_[g] / groups_[g].size / static_cast<double>(attendance_.count());
  }

  void snapshot(mg::Snapshot& state) override { state(populations_, history_, attendance_, wins_); }

 private:
  /// A group remembers only the newest bits of the shared history.
  std::uint32_t seen_by(std::size_t g) const { return history_ & ((1U << groups_[g].memory) - 1); }

  int coin_tosses(int count) {
    int sum = 0;
    for (int toss = 0; toss < count; ++toss) sum += 2 * static_cast<int>(draws_.bits(1)) - 1;
    return sum;
  }

  mg::Generator& draws_;
  int agents_;
  std::vector<Group> groups_;
  std::vector<mg::Population> populations_;
  std::uint32_t history_;
  std::vector<int> votes_;  // each group's part of the attendance
  std::vector<double> wins_ = std::vector<double>(groups_.size());
  mg::Moments attendance_;
};

int main(int argc, char** argv) {
  const auto group_count = [](const mg::Model& model) { return static_cast<int>(groups_of(model).size()); };
  const mg::OwnGame game{
      .name = "cohorts",
      .summary = "play Minority Games between groups with their own m and s",
      .parameters = {mg::file_parameter("cohorts", "a line 'size m s' for each group but the last")},
      .reported = {{"sigma2_over_n", "variance of A, over N"},
                   {.name = "success_rate",
                    .description = "wins per agent and step, by group",
                    .width_for = group_count}},
      .simulation = mg::simulation_of<Cohorts>()};
  return mg::run_ensemble(argc, argv, game);
}
