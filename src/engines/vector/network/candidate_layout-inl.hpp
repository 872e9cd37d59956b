// Which strategies are an agent's candidates on a network, and where each one is stored in the columns.
//
// Agents are renumbered as nodes, in order of descending degree. One byte of a column holds eight candidates
// of one node. The nodes that share a column form a group, which has as many columns as its first node needs.
// Here are the bits in use for two groups of four nodes, which take 2 + 1 columns:
//
//                 node 0  1  2  3 | 4  5  6  7
//   candidates 0 … 7   8  8  8  6 | 6  4  2  2
//   candidates 8 … 15  6  2  .  . |
#if defined(MG_VECTOR_CANDIDATE_LAYOUT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_CANDIDATE_LAYOUT_INL
#undef MG_VECTOR_CANDIDATE_LAYOUT_INL
#else
#define MG_VECTOR_CANDIDATE_LAYOUT_INL
#endif

#include <optional>
#include <vector>

#include "engines/vector/common/layout.hpp"
#include "engines/vector/simd/bytes-inl.hpp"
#include "model/network.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

struct Candidate {
  std::size_t agent, slot;
};

/// Candidate k of a node is slot k % s of member k / s of its neighbourhood, so the agent's own strategies
/// come first.
class CandidateLayout {
 public:
  /// With `only_own`, an agent's own strategies are its only candidates.
  CandidateLayout(const Network& network, std::size_t slots, bool only_own)
      : network_(network), slots_(slots), only_own_(only_own) {
    for (std::size_t node = 0; node < nodes(); node += column_bytes) {
      first_columns_.push_back(columns());
      groups_.resize(columns() + vectors_for(size_at(node), 8), node / column_bytes);
    }
    first_columns_.push_back(columns());
  }

  const Network& network() const { return network_; }
  std::size_t nodes() const { return network_.agents_by_node().size(); }
  std::size_t groups() const { return first_columns_.size() - 1; }
  std::size_t columns() const { return groups_.size(); }
  std::size_t first_column(std::size_t group) const { return first_columns_[group]; }

  std::size_t size_at(std::size_t node) const {
    return slots_ * (only_own_ ? 1 : neighbourhood_at(node).size());
  }
  Candidate at(std::size_t node, std::size_t k) const {
    const auto index = static_cast<std::uint32_t>(k);  // a 32-bit division is faster
    return {static_cast<std::size_t>(neighbourhood_at(node)[index / slots_]), index % slots_};
  }

  BitPosition position_at(std::size_t node, std::size_t k) const {
    return {first_columns_[node / column_bytes] + k / 8, node % column_bytes / 8, 8 * (node % 8) + k % 8};
  }

  /// The candidate that is stored at a given bit, counted across all columns.
  std::optional<Candidate> at_bit(std::size_t bit) const {
    const std::size_t column = bit / 8 / column_bytes, group = groups_[column];
    const std::size_t node = group * column_bytes + bit / 8 % column_bytes,
                      k = 8 * (column - first_columns_[group]) + bit % 8;
    return node < nodes() && k < size_at(node) ? std::optional(at(node, k)) : std::nullopt;
  }

 private:
  std::span<const std::int32_t> neighbourhood_at(std::size_t node) const {
    return network_.neighbourhood(network_.agents_by_node()[node]);
  }

  const Network& network_;
  std::uint32_t slots_;
  bool only_own_;
  std::vector<std::size_t> first_columns_;  // by group, and one more
  std::vector<std::size_t> groups_;         // by column
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
