// Agents who try to predict a series of prices, on which they have no effect. The action +1 wins if the price
// rises, and -1 if it falls; a coin decides if it stays the same. The history follows from the winners, as
// usual. A run that is longer than the file starts again from its first price.
#include <mg/ensemble.hpp>
#include <vector>

class Driven : public mg::Rule {
 public:
  explicit Driven(const mg::Model& model) : prices_(model.numbers_in("prices")) {
    if (prices_.size() < 2) throw mg::InputError("--prices: the file needs at least two prices");
  }

  int winner(int /*attendance*/, int /*usual*/) override {
    const double change = prices_[now_ + 1] - prices_[now_];
    now_ = now_ + 2 < prices_.size() ? now_ + 1 : 0;
    return int{change > 0} - int{change < 0};
  }

  void snapshot(mg::Snapshot& state) override { state(now_); }

 private:
  std::vector<double> prices_;
  std::size_t now_ = 0;
};

int main(int argc, char** argv) {
  const mg::OwnGame game{.name = "driven",
                         .summary = "let the agents of a Minority Game predict a series of prices",
                         .parameters = {mg::file_parameter("prices", "one price for each step")},
                         .rule = mg::rule_of<Driven>()};
  return mg::run_ensemble(argc, argv, game);
}
