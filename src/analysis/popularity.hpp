#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace mg {

/// The occupancies of a strategy and of its anticorrelated partner.
struct PairOccupancy {
  std::int32_t one, other;
};

/// One step's strategies ranked by popularity Q, in classes of equal occupancy. Within a class every order is
/// as likely as any other, so f(Q' | Q), averaged over those orders, is constant on each pair of classes.
class Popularity {
 public:
  struct Class {
    std::int32_t occupancy;
    std::int32_t first, size;  ///< it holds the ranks first + 1 … first + size
  };

  /// `pairs` pairs of strategies have one member in each of two classes, or both in one.
  struct Link {
    std::int32_t upper, lower;  ///< upper ≤ lower
    std::int32_t pairs;
  };

  Popularity(int agents, std::int64_t all_pairs)
      : all_pairs_(static_cast<std::int32_t>(all_pairs)), by_occupancy_(agents + 1) {}

  /// Pairs that nobody plays may be left out. No occupancy may exceed N.
  void update(std::span<const PairOccupancy> pairs);

  /// The most popular first.
  const std::vector<Class>& classes() const { return classes_; }
  const std::vector<Link>& links() const { return links_; }

  /// f(Q' | Q) for Q in one of the link's classes and Q' ≠ Q in the other.
  double f(const Link& link) const {
    const double upper = classes_[link.upper].size, lower = classes_[link.lower].size;
    return link.pairs / (link.upper == link.lower ? upper * (upper - 1) / 2 : upper * lower);
  }

 private:
  std::int32_t all_pairs_;
  std::vector<std::int32_t>
      by_occupancy_;  // first the size of its class, then the class's index; 0 between steps
  std::vector<std::int32_t> pair_counts_;  // by link; likewise
  std::vector<std::int32_t> seen_;
  std::vector<Class> classes_;
  std::vector<Link> links_;
};

}  // namespace mg
