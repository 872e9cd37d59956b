// The sizes |d_R| of the net crowds, sorted downward at each step and averaged over the steps of one run.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "mg/constants.hpp"
#include "mg/model.hpp"

namespace mg {

/// Time averages of the net crowds of one run, in either strategy space.
struct NetCrowdAverages {
  double variance = not_applicable;  ///< of A/2 over the histories: ¼ Σ d_R²
  std::vector<double> profile = {};  ///< the sorted |d_R|, without a tail that is always 0
};

/// Builds the profile in the reduced space. There the net crowds are integers, and many are equal, so a step
/// is given as the number of pairs with each size.
class ReducedSpaceProfile {
 public:
  /// No step may have more than `length` net crowds other than 0.
  explicit ReducedSpaceProfile(std::int64_t length) : differences_(length + 1) {}

  void add_pairs(std::int32_t size, std::int32_t pairs) {
    if (size < small_sizes) {
      small_[size] += pairs;
      small_mask_ |= std::uint64_t{1} << size;
    } else {
      large_.emplace_back(size, pairs);
    }
  }
  void finish_step();
  /// Returns the mean over the `steps` steps since the last call.
  std::vector<double> finish_run(std::int64_t steps);

 private:
  static constexpr int small_sizes = 64;

  // The pairs of the current step. A bit mask keeps the small sizes in order, so only large ones are sorted.
  std::array<std::int64_t, small_sizes> small_{};
  std::uint64_t small_mask_ = 0;
  std::vector<std::pair<std::int32_t, std::int32_t>> large_;  // size and number of pairs
  std::vector<std::int64_t> differences_;                     // of the profile's sums over the steps
};

/// Reduces the sampled net crowds of the full space, one run after another.
class FullSpaceReducer {
 public:
  explicit FullSpaceReducer(const Model& model);

  /// Adds whole samples of P values each. Throws if a value is out of range.
  void add(std::span<const double> net_crowds);
  /// Returns the averages of the samples since the last call. They are empty if any sample was NaN, as in a
  /// run that was begun by a release without net crowds.
  NetCrowdAverages finish_run();

 private:
  double agents_;
  std::vector<double> sizes_, sums_;
  double squares_ = 0, samples_ = 0;
  bool is_complete_ = true;
};

}  // namespace mg
