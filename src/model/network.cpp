#include "model/network.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "mg/error.hpp"

namespace mg {
namespace {

std::int64_t pairs_of(const Model& model) { return std::int64_t{model.agents} * (model.agents - 1) / 2; }

/// Draws how many pairs are passed over before the next link: the largest n with (1 - p)^n above a uniform
/// number. It finds n bit by bit with products alone, since a logarithm rounds differently between machines.
class Gaps {
 public:
  explicit Gaps(const Model& model) {
    const std::int64_t pairs = pairs_of(model);
    for (double power = 1 - model.link_probability; power > 0x1p-54 && pairs >> powers_.size() > 0;
         power *= power)
      powers_.push_back(power);
  }

  std::int64_t next(Generator& draws) const {
    const double uniform = draws.uniform();
    double reached = 1;
    std::int64_t gap = 0;
    for (std::size_t bit = powers_.size(); bit-- > 0;) {
      if (reached * powers_[bit] <= uniform) continue;
      reached *= powers_[bit];
      gap += std::int64_t{1} << bit;
    }
    return gap;
  }

 private:
  std::vector<double> powers_;  // (1 - p)^(2^bit)
};

}  // namespace

std::shared_ptr<const LinkList> network_of(LinkList links) {
  if (links.size() % 2 != 0) throw InputError("a list of links needs two agents for each");
  std::vector<std::pair<std::int32_t, std::int32_t>> pairs(links.size() / 2);
  for (std::size_t link = 0; link < pairs.size(); ++link)
    pairs[link] = std::minmax(links[2 * link], links[2 * link + 1]);
  std::ranges::sort(pairs);
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  links.clear();
  for (const auto& [first, second] : pairs) links.insert(links.end(), {first, second});
  return std::make_shared<const LinkList>(std::move(links));
}

LinkList random_links(const Model& model, Generator draws) {
  const Gaps gaps(model);
  LinkList links;
  // The pairs are walked row by row: (0, 1) … (0, N - 1), then (1, 2), and so on.
  std::int64_t first = 0, second = 0;
  while (true) {
    second += 1 + gaps.next(draws);
    while (second >= model.agents && first < model.agents - 1) second += ++first + 1 - model.agents;
    if (first >= model.agents - 1) return links;
    links.insert(links.end(), {static_cast<std::int32_t>(first), static_cast<std::int32_t>(second)});
  }
}

double mean_links(const Model& model) {
  if (model.network) return static_cast<double>(model.network->size()) / 2;
  return model.link_probability * static_cast<double>(pairs_of(model));
}

std::int64_t most_links(const Model& model) {
  const double mean = mean_links(model), spare = model.network ? 0 : 10 * std::sqrt(mean) + 32;
  return std::min(pairs_of(model), static_cast<std::int64_t>(mean + spare));
}

Network::Network(int agents, const LinkList& links)
    : starts_(agents + 1, 1), members_(agents + links.size()), agents_by_node_(agents), nodes_(agents) {
  for (const std::int32_t agent : links) ++starts_[agent];
  std::exclusive_scan(starts_.begin(), starts_.end(), starts_.begin(), std::size_t{0});
  std::vector<std::size_t> ends = starts_;
  for (int agent = 0; agent < agents; ++agent) members_[ends[agent]++] = agent;
  for (std::size_t end = 0; end < links.size(); ++end) members_[ends[links[end]]++] = links[end ^ 1];

  std::iota(agents_by_node_.begin(), agents_by_node_.end(), 0);
  std::ranges::stable_sort(agents_by_node_, std::greater(),
                           [&](int agent) { return neighbourhood(agent).size(); });
  for (int node = 0; node < agents; ++node) nodes_[agents_by_node_[node]] = node;
}

}  // namespace mg
