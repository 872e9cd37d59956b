#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace mg {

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

  Popularity(int agents, std::int64_t all_pairs);

  /// By pair, the occupancies of a strategy and of its anticorrelated partner. Pairs that nobody plays may be
  /// left out. No occupancy may exceed N.
  void update(std::span<const std::int32_t> one, std::span<const std::int32_t> other);

  /// The most popular first.
  std::span<const Class> classes() const { return {classes_.data(), class_count_}; }
  std::span<const Link> links() const { return {links_.data(), link_count_}; }

  /// f(Q' | Q) for Q in one of the link's classes and Q' ≠ Q in the other.
  double f(const Link& link) const {
    const double upper = classes_[link.upper].size, lower = classes_[link.lower].size;
    return link.pairs / (link.upper == link.lower ? upper * (upper - 1) / 2 : upper * lower);
  }

 private:
  // Levels are small numbers in the order of the occupancies, with 0 for 0. A pair's kind is its two levels.
  void number_levels(std::span<const std::int32_t> one, std::span<const std::int32_t> other);
  void make_room(std::size_t levels, int bits);
  /// From levels of so many bits, which the links then name in place of classes. Returns a bit for each level
  /// that occurs, with level 63 in the lowest; that means nothing if there are more.
  std::uint64_t count_links(std::span<const std::int32_t> one, std::span<const std::int32_t> other, int bits);

  std::int32_t all_pairs_;
  // Cleared after each step: the level of each occupancy, the pairs of each kind, and the strategies at each
  // level.
  std::vector<std::int32_t> level_of_, by_kind_, members_;
  std::vector<std::int32_t> occupancies_, class_of_;  // by level
  std::vector<std::int32_t> levels_, kinds_;          // by pair, several times over
  std::vector<Class> classes_;
  std::vector<Link> links_;
  std::size_t class_count_ = 0, link_count_ = 0;
};

}  // namespace mg
