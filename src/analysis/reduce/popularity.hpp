// Ranks the strategies of one step by popularity, and averages f(Q' | Q) exactly over the orders of ties.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace mg {

/// One step's strategies ranked by popularity Q, in classes of equal occupancy. Within a class every order is
/// as likely as any other, so f(Q' | Q), averaged over those orders, is constant on each pair of classes.
class PopularityRanking {
 public:
  struct Class {
    std::int32_t occupancy;
    std::int32_t first, size;  ///< it holds the ranks first + 1 … first + size
  };

  /// `pairs` pairs of strategies have one member in each of two classes, or both in one.
  struct ClassPair {
    std::int32_t upper, lower;  ///< upper ≤ lower
    std::int32_t pairs;
  };

  PopularityRanking(int agents, std::int64_t all_pairs);

  /// By pair, the occupancies of a strategy and of its anticorrelated partner. Pairs that nobody plays may be
  /// left out. No occupancy may exceed N.
  void update(std::span<const std::int32_t> members, std::span<const std::int32_t> partners);

  /// The most popular first.
  std::span<const Class> classes() const { return {classes_.data(), class_count_}; }
  std::span<const ClassPair> class_pairs() const { return {class_pairs_.data(), class_pair_count_}; }

  /// f(Q' | Q) for Q in one of the link's classes and Q' ≠ Q in the other.
  double f(const ClassPair& pair) const {
    const double upper = classes_[pair.upper].size, lower = classes_[pair.lower].size;
    return pair.pairs / (pair.upper == pair.lower ? upper * (upper - 1) / 2 : upper * lower);
  }

 private:
  // A level is the index of an occupancy among those that occur, with level 0 for occupancy 0. The code of a
  // pair packs its two levels into one number.
  void number_levels(std::span<const std::int32_t> members, std::span<const std::int32_t> partners);
  void reserve(std::size_t levels, int bits);
  /// Counts the pairs by code, from levels of `bits` bits. Afterwards class_pairs_ holds levels in place of
  /// classes. Returns a mask of the levels that occur, with level 63 in the lowest bit; it is valid only for
  /// up to 64 levels.
  std::uint64_t count_class_pairs(std::span<const std::int32_t> members,
                                  std::span<const std::int32_t> partners, int bits);

  std::int32_t all_pairs_;
  // These are cleared after each step: the level of each occupancy, the number of pairs with each code, and
  // the number of strategies at each level.
  std::vector<std::int32_t> level_of_, code_counts_, level_sizes_;
  std::vector<std::int32_t> occupancies_, class_of_;  // by level
  std::vector<std::int32_t> levels_, codes_;          // scratch space, with several entries for each pair
  std::vector<Class> classes_;
  std::vector<ClassPair> class_pairs_;
  std::size_t class_count_ = 0, class_pair_count_ = 0;
};

}  // namespace mg
