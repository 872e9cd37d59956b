#include "analysis/reduce/first_steps.hpp"

namespace mg {

std::int64_t first_steps_count(const Model& model, const Schedule& schedule) {
  constexpr std::int64_t max_first_steps = 10'000, max_unpacked_values = 1 << 24;
  static_assert(max_first_steps <= max_tile_values / 2, "they are all in the first tile of the attendance");
  if (schedule.transient > 0 || !model.records_k_ranks()) return 0;
  return std::min({schedule.record_steps, max_first_steps, max_unpacked_values / occupancy_columns(model)});
}

FirstSteps first_steps_of(std::span<const double> crowd_variance, std::span<const std::int32_t> attendance) {
  FirstSteps first{{crowd_variance.begin(), crowd_variance.end()},
                   std::vector<double>(crowd_variance.size())};
  for (std::size_t step = 0; step < crowd_variance.size(); ++step)
    first.a2_over_4[step] = static_cast<double>(attendance[step]) * attendance[step] / 4;
  return first;
}

}  // namespace mg
