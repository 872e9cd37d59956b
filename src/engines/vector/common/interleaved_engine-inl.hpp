// An engine that interleaves several runs which cannot share vectors.
//
// One run's step is a long chain of dependencies, from the winner through the scores to the next count, and
// the CPU can look only a short way ahead. So a step is cut into phases, and each phase is played for all
// runs before the next begins.
#if defined(MG_VECTOR_INTERLEAVED_ENGINE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_INTERLEAVED_ENGINE_INL
#undef MG_VECTOR_INTERLEAVED_ENGINE_INL
#else
#define MG_VECTOR_INTERLEAVED_ENGINE_INL
#endif

#include <hwy/highway.h>

#include <vector>

#include "engines/engine.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// The index of a step within its block, and what the trace must keep of it besides A.
struct StepInfo {
  std::size_t index;
  bool keeps_choices, keeps_winners;
};

/// A `Run` is constructed from a setup and its index in it. It has the functions of Engine for a single run,
/// except that play() is split into start_block(), play_phase() for each of its `phases`, and end_block().
template <class Run>
class InterleavedEngine final : public Engine {
 public:
  explicit InterleavedEngine(const EngineSetup& setup) {
    for (std::size_t index = 0; index < setup.runs.size(); ++index)
      runs_.push_back(std::make_unique<Run>(setup, index));
  }

  HWY_FLATTEN int play(int steps, bool keep_choices) override {
    for (const auto& run : runs_) run->start_block(steps, keep_choices, keeps_winners_);
    for (std::size_t t = 0, end = steps; t < end; ++t)
      play_from<0>({t, keep_choices && choices_are_wanted_at(t), keeps_winners_});
    for (const auto& run : runs_) run->end_block(steps);
    return steps;
  }

  Trace trace(std::size_t run) const override { return runs_[run]->trace(); }
  void start_measuring() override {
    for (const auto& run : runs_) run->start_measuring();
  }
  AgentTotals totals(std::size_t run) const override { return runs_[run]->totals(); }
  GameState save(std::size_t run) const override { return runs_[run]->save(); }

 private:
  template <int Phase>
  HWY_INLINE void play_from(StepInfo step_info) {
    for (const auto& run : runs_) run->template play_phase<Phase>(step_info);
    if constexpr (Phase + 1 < Run::phases) play_from<Phase + 1>(step_info);
  }

  std::vector<std::unique_ptr<Run>> runs_;
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
