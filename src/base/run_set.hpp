// Ranges and sets of run numbers.
#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <vector>

namespace mg {

/// The runs first … end - 1.
struct RunRange {
  std::int64_t first = 0, end = 0;

  std::int64_t size() const { return std::max<std::int64_t>(end - first, 0); }
  RunRange within(RunRange other) const { return {std::max(first, other.first), std::min(end, other.end)}; }
  bool operator==(const RunRange&) const = default;
};

/// Run numbers, kept as ranges so that a trillion take no more memory than one.
class RunSet {
 public:
  void add(RunRange range) {
    if (range.size() == 0) return;
    auto next = first_by_end_.lower_bound(range.first);
    for (; next != first_by_end_.end() && next->second <= range.end; next = first_by_end_.erase(next)) {
      range = {std::min(range.first, next->second), std::max(range.end, next->first)};
    }
    first_by_end_.emplace(range.end, range.first);
  }

  /// The parts of `range` that are not in the set, ascending.
  std::vector<RunRange> missing_from(RunRange range) const {
    std::vector<RunRange> gaps;
    for (auto next = first_by_end_.upper_bound(range.first);
         next != first_by_end_.end() && next->second < range.end; ++next) {
      if (next->second > range.first) gaps.push_back({range.first, next->second});
      range.first = next->first;
    }
    if (range.size() > 0) gaps.push_back(range);
    return gaps;
  }

  RunSet within(RunRange range) const {
    RunSet part;
    for (const RunRange each : ranges()) part.add(each.within(range));
    return part;
  }

  std::vector<RunRange> ranges() const {
    std::vector<RunRange> all;
    all.reserve(first_by_end_.size());
    for (const auto& [end, first] : first_by_end_) all.push_back({first, end});
    return all;
  }

  std::int64_t size() const {
    std::int64_t runs = 0;
    for (const auto& [end, first] : first_by_end_) runs += end - first;
    return runs;
  }

 private:
  std::map<std::int64_t, std::int64_t> first_by_end_;
};

}  // namespace mg
