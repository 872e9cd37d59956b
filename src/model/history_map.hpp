// A map from histories to values, whose memory does not grow with 2^m.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "mg/snapshot.hpp"

namespace mg {

/// A value for each history, 0 at first. Small spaces are an array. Large ones are a hash table with linear
/// probing, so that memory follows the histories visited and not 2^m.
template <class Value>
class HistoryMap {
 public:
  static bool is_dense(int bits, std::int64_t visits) { return (std::int64_t{1} << bits) <= 4 * visits; }

  HistoryMap(int bits, std::int64_t visits)
      : keys_(is_dense(bits, visits) ? 0 : first_capacity),
        values_(keys_.empty() ? std::size_t{1} << bits : first_capacity) {}

  /// The array indexed by history, or null if this is a hash table.
  Value* dense() { return keys_.empty() ? values_.data() : nullptr; }
  const Value* dense() const { return keys_.empty() ? values_.data() : nullptr; }

  Value& operator[](std::uint32_t history) {
    if (keys_.empty()) return values_[history];
    if (2 * used_ >= keys_.size()) grow();
    const std::size_t slot = find(history + 1);
    used_ += keys_[slot] == 0;
    keys_[slot] = history + 1;
    return values_[slot];
  }

  Value at(std::uint32_t history) const { return values_[keys_.empty() ? history : find(history + 1)]; }

  /// Includes zeros for unvisited histories. The order depends only on the sequence of visits.
  const std::vector<Value>& values() const { return values_; }

  /// Calls visit(history, value) for each entry of values(). The history of a zero may mean nothing.
  template <class Visit>
  void for_each(Visit visit) const {
    for (std::size_t slot = 0; slot < values_.size(); ++slot)
      visit(keys_.empty() ? static_cast<std::uint32_t>(slot) : keys_[slot] - 1, values_[slot]);
  }

  /// This also keeps the order of values(), because the rounding of a sum over them depends on it.
  void snapshot(Snapshot& state) { state(keys_, values_, used_); }

 private:
  static constexpr std::size_t first_capacity = 1024;

  std::size_t find(std::uint32_t key) const {
    const std::size_t mask = keys_.size() - 1;
    std::size_t slot = (key * 0x9e3779b97f4a7c15 >> 32) & mask;
    while (keys_[slot] != 0 && keys_[slot] != key) slot = (slot + 1) & mask;
    return slot;
  }

  void grow() {
    const auto keys = std::exchange(keys_, std::vector<std::uint32_t>(2 * keys_.size()));
    const auto values = std::exchange(values_, std::vector<Value>(keys_.size()));
    for (std::size_t old = 0; old < keys.size(); ++old) {
      if (keys[old] == 0) continue;
      const std::size_t slot = find(keys[old]);
      keys_[slot] = keys[old];
      values_[slot] = values[old];
    }
  }

  std::vector<std::uint32_t> keys_;  // history + 1, or 0 in a free slot
  std::vector<Value> values_;
  std::size_t used_ = 0;
};

}  // namespace mg
