// Divides the requested runs into bundles, and plays each until it ends or is stopped.
#include "mg/play.hpp"

#include <algorithm>

#include "play/bundle.hpp"
#include "play/footprint.hpp"
#include "play/simulation_run.hpp"

namespace mg {
namespace {

/// Fills the fields of Measurements from its row.
class NamedFields {
 public:
  explicit NamedFields(const RowLayout& layout)
      : columns_(std::make_shared<std::vector<RunColumn>>(layout.columns)) {
    using M = Measurements;
    constexpr std::array<std::pair<std::string_view, double M::*>, 11> named = {
        {{"mean_attendance", &M::mean_attendance},
         {"variance", &M::variance},
         {"sigma1", &M::sigma1},
         {"predictability", &M::predictability},
         {"frozen", &M::frozen},
         {"success_rate", &M::success_rate},
         {"active_fraction", &M::active_fraction},
         {"variance_first_half", &M::variance_first_half},
         {"variance_second_half", &M::variance_second_half},
         {"success_rate_host", &M::success_rate_host},
         {"success_rate_alloy", &M::success_rate_alloy}}};
    for (const auto& [name, field] : named) {
      const auto column = std::ranges::find(*columns_, name, &RunColumn::name);
      if (column != columns_->end()) fields_.emplace_back(field, column->offset);
    }
    has_p_histogram_ = std::ranges::count(*columns_, "p_histogram", &RunColumn::name) > 0;
  }

  void fill(Measurements& measured) const {
    measured.columns = columns_;
    for (const auto& [field, offset] : fields_) measured.*field = measured.row[offset];
    if (!has_p_histogram_) return;
    const std::span<const double> histogram = measured["p_histogram"];
    measured.p_histogram.assign(histogram.begin(), histogram.end());
  }

 private:
  std::shared_ptr<const std::vector<RunColumn>> columns_;
  std::vector<std::pair<double Measurements::*, int>> fields_;
  bool has_p_histogram_ = false;
};

/// The first requests that can be played side by side.
std::span<const RunRequest> next_bundle(std::span<const RunRequest> requests, std::size_t most) {
  const auto step_of = [](const RunRequest& request) { return request.from ? request.from->step : 0; };
  std::size_t count = 1;
  while (count < std::min(most, requests.size()) && step_of(requests[count]) == step_of(requests[0])) ++count;
  return requests.first(count);
}

/// `Runs` is a Bundle or a SimulationRun.
template <class Runs>
std::vector<RunResult> play_with(const Model& model, const Schedule& schedule,
                                 std::span<const RunRequest> requests, const PlayOptions& options) {
  const bool recorded = std::ranges::any_of(requests, &RunRequest::recorded);
  validate(model, schedule, recorded);
  const std::size_t most = runs_per_bundle(model, schedule, recorded, options.simd);
  const RowLayout layout(model);
  const NamedFields named(layout);

  std::vector<RunResult> results;
  results.reserve(requests.size());
  while (results.size() < requests.size()) {
    const auto runs = next_bundle(requests.subspan(results.size()), most);
    Runs bundle(model, schedule, layout, runs, options.simd);
    for (std::int64_t saved_at = bundle.step(); !bundle.has_ended();
         bundle.play_block(schedule.total_steps())) {
      const bool stop = options.should_stop && options.should_stop();
      if (options.save && bundle.step() > saved_at &&
          (stop || (options.should_save && options.should_save()))) {
        for (std::size_t run = 0; run < runs.size(); ++run)
          options.save(results.size() + run, bundle.save(run));
        saved_at = bundle.step();
      }
      if (stop) return results;
    }
    for (std::size_t run = 0; run < runs.size(); ++run)
      named.fill(results.emplace_back(bundle.take_result(run)).measured);
  }
  return results;
}

}  // namespace

std::span<const double> Measurements::operator[](std::string_view column) const {
  if (!columns) return {};
  const auto found = std::ranges::find(*columns, column, &RunColumn::name);
  return found == columns->end() ? std::span<const double>()
                                 : std::span(row).subspan(found->offset, found->width);
}

std::vector<RunResult> play_runs(const Model& model, const Schedule& schedule,
                                 std::span<const RunRequest> requests, const PlayOptions& options) {
  return owns_its_step(model) ? play_with<SimulationRun>(model, schedule, requests, options)
                              : play_with<Bundle>(model, schedule, requests, options);
}

RunResult play_run(const Model& model, const Schedule& schedule, RunRequest request,
                   const PlayOptions& options) {
  auto results = play_runs(model, schedule, {&request, 1}, options);
  return results.empty() ? RunResult{} : std::move(results.front());
}

}  // namespace mg
