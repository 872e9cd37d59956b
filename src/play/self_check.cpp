#include "play/self_check.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cmath>
#include <optional>
#include <set>

#include "model/own_game.hpp"
#include "model/parameters.hpp"
#include "play/bundle.hpp"
#include "play/simulation_run.hpp"

namespace mg {
namespace {

/// The steps after which the run is restarted. Their distances are irregular, so that a variable with a short
/// period cannot have its initial value at all of them.
std::set<std::int64_t> restart_steps(const Schedule& schedule) {
  const auto share = [](std::int64_t steps, double part) {
    return static_cast<std::int64_t>(static_cast<double>(steps) * part);
  };
  const std::int64_t start = schedule.transient, end = schedule.total_steps();
  std::set<std::int64_t> steps = {1, share(start, 0.382), start, start + 1, end - 1};
  for (const double part : {0.236, 0.618, 0.854}) steps.insert(start + share(schedule.steps, part));
  std::erase_if(steps, [&](std::int64_t step) { return step <= 0 || step >= end; });
  return steps;
}

std::string difference_in(std::string_view name, std::span<const double> first,
                          std::span<const double> second) {
  for (std::size_t entry = 0; entry < first.size(); ++entry) {
    if (!same_value(first[entry], second[entry]))
      return fmt::format("{} is {} and then {}", name, first[entry], second[entry]);
  }
  return "";
}

/// `Runs` is a Bundle or a SimulationRun.
template <class Runs>
class RestartCheck {
 public:
  RestartCheck(const Model& model, const Schedule& schedule, std::uint64_t seed, const std::string& simd)
      : model_(model),
        schedule_(schedule),
        layout_(model),
        series_(series_of(model)),
        seed_(seed),
        simd_(simd) {}

  void run(double max_seconds) {
    const RunResult whole = play_whole(max_seconds);
    std::string difference;
    try {
      difference = difference_of(whole, play_with_restarts());
    } catch (const InputError& error) {
      difference = error.what();
    }
    if (difference.empty()) return;
    if (const std::string repeated = difference_of(whole, play_whole(INFINITY)); !repeated.empty()) {
      fail("two runs with the same seed differ", repeated,
           "Draw random numbers only from the mg::Generator that the constructor is given, initialise every "
           "variable, and keep nothing in global or static variables, which snapshot() cannot restore");
    }
    fail("a run changes when it is restarted from a checkpoint", difference,
         "Name every variable that changes during a run in snapshot(), in the game and in each observer");
  }

 private:
  [[noreturn]] void fail(std::string_view fault, std::string_view difference, std::string_view advice) const {
    throw SelfCheckFailure(fmt::format("the self-check failed in the cell {}: {} ({}). {}.", cell_key(model_),
                                       fault, difference, advice));
  }

  void start(std::optional<Runs>& runs, const RunState* from) const {
    const RunRequest request{seed_, !series_.empty(), from};
    runs.emplace(model_, schedule_, layout_, std::span(&request, 1), simd_);
  }

  /// Shortens the schedule if it takes too long.
  RunResult play_whole(double max_seconds) {
    const auto started = std::chrono::steady_clock::now();
    std::optional<Runs> runs;
    for (start(runs, nullptr); !runs->has_ended(); runs->play_block(schedule_.total_steps())) {
      const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - started;
      if (runs->step() < 4 || elapsed.count() <= max_seconds) continue;
      const std::int64_t steps = runs->step() / 2;
      runs.reset();
      schedule_ = {
          .transient = steps, .steps = steps, .record_steps = std::min(steps, schedule_.record_steps)};
      return play_whole(INFINITY);
    }
    return runs->take_result(0);
  }

  RunResult play_with_restarts() const {
    std::optional<Runs> runs;
    start(runs, nullptr);
    for (const std::int64_t step : restart_steps(schedule_)) {
      while (runs->step() < step) runs->play_block(step);
      const RunState state = runs->save(0);
      start(runs, &state);
    }
    while (!runs->has_ended()) runs->play_block(schedule_.total_steps());
    return runs->take_result(0);
  }

  /// The first column or series in which two runs differ, or nothing.
  std::string difference_of(const RunResult& first, const RunResult& second) const {
    std::string text;
    for (auto column = layout_.columns.begin(); text.empty() && column != layout_.columns.end(); ++column) {
      text = difference_in(column->name, std::span(first.measured.row).subspan(column->offset, column->width),
                           std::span(second.measured.row).subspan(column->offset, column->width));
    }
    for (std::size_t index = 0; text.empty() && index < series_.size(); ++index)
      text =
          difference_in(series_[index].name, first.recording.series[index], second.recording.series[index]);
    return text;
  }

  const Model& model_;
  Schedule schedule_;
  RowLayout layout_;
  std::vector<RunColumn> series_;
  std::uint64_t seed_;
  const std::string& simd_;
};

}  // namespace

void check_restarts(const Model& model, const Schedule& schedule, std::uint64_t seed, const std::string& simd,
                    double max_seconds) {
  if (owns_its_step(model)) return RestartCheck<SimulationRun>(model, schedule, seed, simd).run(max_seconds);
  RestartCheck<Bundle>(model, schedule, seed, simd).run(max_seconds);
}

}  // namespace mg
