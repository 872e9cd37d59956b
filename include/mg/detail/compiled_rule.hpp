/// \file
/// The loops that call a rule's hooks for all agents. They are compiled in the user's program, where the
/// hooks can be inlined and vectorised. The rest of a step is in the library. Nothing here is a public
/// interface.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <type_traits>
#include <vector>

#include "mg/generator.hpp"
#include "mg/model.hpp"
#include "mg/rule.hpp"

/// \cond INTERNAL

// The GCC options change no value. They let it vectorise at -O2, and vectorise hooks that have branches.
#if defined(__clang__)
#define MG_RULE_LOOP [[gnu::flatten, gnu::noinline]]
#else
#define MG_RULE_LOOP             \
  [[gnu::flatten, gnu::noinline, \
    gnu::optimize("tree-vectorize", "vect-cost-model=dynamic", "no-trapping-math", "fp-contract=off")]]
#endif

// Loops are compiled a second time for AVX2, and the engine picks a version when it runs. AVX2 alone has no
// fused multiply-add, so both versions give the same bits.
#if defined(__x86_64__) && !defined(__AVX2__)
#define MG_WIDE_RULE_LOOP MG_RULE_LOOP [[gnu::target("avx2")]]
#else
#define MG_WIDE_RULE_LOOP MG_RULE_LOOP
#endif

namespace mg::detail {

/// Which members of Rule a class may override. One that it certainly does not override is never called.
struct Overrides {
  bool start_run = true, shortlist = true, action = true, winner = true, rescore = true, rescore_held = true,
       next_history = true, after_step = true, snapshot = true, start_measuring = true, report = true,
       record_step = true;

  bool operator==(const Overrides&) const = default;
};

// A private or overloaded member cannot be named, and counts as an override.
#define MG_OVERRIDES(member) \
  .member = !requires { requires std::is_same_v<decltype(&SomeRule::member), decltype(&Rule::member)>; }

template <class SomeRule>
inline constexpr Overrides overrides_of = {
    MG_OVERRIDES(start_run),       MG_OVERRIDES(shortlist),  MG_OVERRIDES(action),
    MG_OVERRIDES(winner),          MG_OVERRIDES(rescore),    MG_OVERRIDES(rescore_held),
    MG_OVERRIDES(next_history),    MG_OVERRIDES(after_step), MG_OVERRIDES(snapshot),
    MG_OVERRIDES(start_measuring), MG_OVERRIDES(report),     MG_OVERRIDES(record_step)};

#undef MG_OVERRIDES

/// The agents whose candidate strategies Rule::shortlist() revises.
struct ShortlistTask {
  static constexpr int max_strategies = 8;

  int agents, strategies;
  const double* scores;  ///< [slot][agent], in units
  std::ptrdiff_t stride;
  double unit;
  std::uint64_t* candidates;  ///< [word of 64 agents][slot], with a bit for each agent
  /// Entry k lists the bits of k. Handing the rule a ready list is much faster than filling one.
  std::vector<int>* lists;
};

/// Consecutive agents whose strategies are paid. The arrays start at the first of them.
struct RescoreTask {
  int first, count, strategies;
  double* scores;  ///< [slot][agent], in units
  std::ptrdiff_t score_stride;
  const double* payoffs;  ///< [slot][agent]; times `scale`, they are in units
  const double* answers;  ///< [slot][agent], +1 or -1
  std::ptrdiff_t payoff_stride;
  double scale, unit;
  const int* actions;
  Step step;
};

/// The rule of one run, with the loops over its hooks. `wide` says that the CPU has AVX2.
class CompiledRule {
 public:
  CompiledRule() = default;
  CompiledRule(const CompiledRule&) = delete;
  CompiledRule& operator=(const CompiledRule&) = delete;
  virtual ~CompiledRule() = default;

  virtual Rule& rule() = 0;
  /// Returns the first slot that does not exist, if the rule lists one.
  virtual std::optional<int> shortlist_all(const ShortlistTask& task) = 0;
  /// Replaces each usual action with the rule's.
  virtual void act_all(int* actions, int agents, std::uint32_t history, bool wide) = 0;
  virtual void rescore_all(const RescoreTask& task, bool wide) = 0;
};

/// `Storage` has a member function `Rule& get()`. Where it holds the rule by value, the compiler knows the
/// rule's exact type, and so can inline the virtual calls.
template <class Storage, Overrides overrides>
class RuleLoops final : public CompiledRule {
 public:
  template <class Make>
  explicit RuleLoops(Make make) : storage_{make()} {}

  Rule& rule() override { return storage_.get(); }

  std::optional<int> shortlist_all(const ShortlistTask& task) override {
    std::optional<int> invalid;
    if constexpr (overrides.shortlist)
      with_strategies(task, [&]<int S>() { invalid = shortlist_loop<S>(task); });
    return invalid;
  }

  void act_all(int* actions, int agents, std::uint32_t history, bool wide) override {
    if constexpr (overrides.action)
      wide ? act_wide(actions, agents, history) : act_narrow(actions, agents, history);
  }

  void rescore_all(const RescoreTask& task, bool wide) override {
    if constexpr (overrides.rescore || overrides.rescore_held) {
      with_strategies(task, [&]<int S>() {
        if constexpr (S > 0) {
          if (wide) return rescore_wide<S>(task, task.scores, task.payoffs, task.answers, task.actions);
        }
        rescore_narrow<S>(task, task.scores, task.payoffs, task.answers, task.actions);
      });
    }
  }

 private:
  /// Calls `loop` with s as a constant S in the common cases, where a score's unit is also one point. S = 0
  /// serves all others.
  template <class Task, class Loop>
  static void with_strategies(const Task& task, Loop loop) {
    switch (task.unit == 1 ? task.strategies : 0) {
      case 1: return loop.template operator()<1>();
      case 2: return loop.template operator()<2>();
      case 3: return loop.template operator()<3>();
      case 4: return loop.template operator()<4>();
      default: return loop.template operator()<0>();
    }
  }

  template <int S>
  MG_RULE_LOOP std::optional<int> shortlist_loop(const ShortlistTask task) {
    const int strategies = S > 0 ? S : task.strategies;
    for (int first = 0; first < task.agents; first += 64) {
      std::uint64_t* const candidates =
          task.candidates + static_cast<std::ptrdiff_t>(first / 64) * strategies;
      const int count = std::min(64, task.agents - first);
      for (int bit = 0; bit < count; ++bit) {
        std::array<double, (S > 0 ? S : ShortlistTask::max_strategies)> scores;
        unsigned usual = 0;
#pragma GCC unroll 4
        for (int slot = 0; slot < strategies; ++slot) {
          const double score = task.scores[slot * task.stride + first + bit];
          scores[slot] = S > 0 ? score : score / task.unit;
          usual |= static_cast<unsigned>(candidates[slot] >> bit & 1) << slot;
        }

        // Wherever the inlined hook leaves the list alone, the compiler removes this comparison.
        std::vector<int>& slots = task.lists[usual];
        const std::size_t size = slots.size();
        const int front = size > 0 ? slots.front() : 0, back = size > 0 ? slots.back() : 0;
        storage_.shortlist(first + bit, std::span<const double>(scores.data(), strategies), slots);
        if (slots.size() == size && (size == 0 || (slots.front() == front && slots.back() == back)) &&
            (S == 1 || S == 2 || size <= 2))
          continue;

        unsigned listed = 0;
        for (const int slot : slots) {
          if (slot < 0 || slot >= strategies) return slot;
          listed |= 1U << slot;
        }
#pragma GCC unroll 4
        for (int slot = 0; slot < strategies; ++slot)
          candidates[slot] ^= std::uint64_t{(listed ^ usual) >> slot & 1} << bit;
        slots.clear();
        for (; usual != 0; usual &= usual - 1) slots.push_back(std::countr_zero(usual));
      }
    }
    return std::nullopt;
  }

  void act_loop(int* actions, int agents, std::uint32_t history) {
    for (int agent = 0; agent < agents; ++agent)
      actions[agent] = storage_.action(agent, history, actions[agent]);
  }
  MG_RULE_LOOP void act_narrow(int* __restrict actions, int agents, std::uint32_t history) {
    act_loop(actions, agents, history);
  }
  MG_WIDE_RULE_LOOP void act_wide(int* __restrict actions, int agents, std::uint32_t history) {
    act_loop(actions, agents, history);
  }

  // The hook is called in the plain engine's order, agent by agent, because it may draw random numbers.
  template <int S>
  void rescore_loop(const RescoreTask task, double* scores, const double* payoffs, const double* answers,
                    const int* actions) {
    const int strategies = S > 0 ? S : task.strategies;
    const double unit = S > 0 ? 1 : task.unit;
    for (int i = 0; i < task.count; ++i) {
#pragma GCC unroll 4
      for (int slot = 0; slot < strategies; ++slot) {
        double& score = scores[slot * task.score_stride + i];
        const std::ptrdiff_t at = slot * task.payoff_stride + i;
        const double units = score, payoff = task.scale * payoffs[at];
        const double before = units / unit, paid = payoff / unit;
        double points = 0;
        if constexpr (overrides.rescore_held) {
          const Holding held{task.first + i, slot, static_cast<int>(answers[at]), actions[i]};
          points = storage_.rescore_held(held, task.step, before, paid);
        } else {
          points = storage_.rescore(before, paid);
        }
        // Thousandths of a point round in binary, which would separate tied scores. So the usual sum is taken
        // in units.
        score = points == before + paid ? units + payoff : points * unit;
      }
    }
  }
  template <int S>
  MG_RULE_LOOP void rescore_narrow(const RescoreTask& task, double* __restrict scores,
                                   const double* __restrict payoffs, const double* __restrict answers,
                                   const int* __restrict actions) {
    rescore_loop<S>(task, scores, payoffs, answers, actions);
  }
  template <int S>
  MG_WIDE_RULE_LOOP void rescore_wide(const RescoreTask& task, double* __restrict scores,
                                      const double* __restrict payoffs, const double* __restrict answers,
                                      const int* __restrict actions) {
    rescore_loop<S>(task, scores, payoffs, answers, actions);
  }

  Storage storage_;
};

/// Holds a rule by value. The hooks are called through Rule, since an override may be private.
template <class SomeRule>
struct RuleValue {
  SomeRule rule;

  Rule& get() { return rule; }
  void shortlist(int agent, std::span<const double> scores, std::vector<int>& slots) {
    static_cast<Rule&>(rule).shortlist(agent, scores, slots);
  }
  int action(int agent, std::uint32_t history, int usual) {
    return static_cast<Rule&>(rule).action(agent, history, usual);
  }
  double rescore(double score, double payoff) { return static_cast<Rule&>(rule).rescore(score, payoff); }
  double rescore_held(const Holding& held, Step step, double score, double payoff) {
    return static_cast<Rule&>(rule).rescore_held(held, step, score, payoff);
  }
};

/// What rule_of() puts into a RuleFactory. The library finds it there with std::function::target().
struct TypedRuleFactory {
  std::unique_ptr<Rule> (*make)(const Model&, Generator&);
  /// Null if the loops must not be used.
  std::unique_ptr<CompiledRule> (*make_compiled)(const Model&, Generator&);
  Overrides overrides;

  std::unique_ptr<Rule> operator()(const Model& model, Generator& draws) const { return make(model, draws); }
};

template <class SomeRule>
SomeRule construct_rule(const Model& model, Generator& draws) {
  if constexpr (std::is_constructible_v<SomeRule, const Model&, Generator&>) {
    return SomeRule(model, draws);
  } else if constexpr (std::is_constructible_v<SomeRule, const Model&>) {
    return SomeRule(model);
  } else {
    return SomeRule();
  }
}

template <class SomeRule>
TypedRuleFactory typed_rule_factory() {
  TypedRuleFactory factory{
      [](const Model& model, Generator& draws) {
        return std::unique_ptr<Rule>(new SomeRule(construct_rule<SomeRule>(model, draws)));
      },
      nullptr, overrides_of<SomeRule>};
  // With -ffast-math each copy of a hook may round differently, so there must be only one.
#if !defined(__FAST_MATH__) && !defined(__ASSOCIATIVE_MATH__) && !defined(__RECIPROCAL_MATH__)
  factory.make_compiled = [](const Model& model, Generator& draws) -> std::unique_ptr<CompiledRule> {
    return std::make_unique<RuleLoops<RuleValue<SomeRule>, overrides_of<SomeRule>>>(
        [&] { return construct_rule<SomeRule>(model, draws); });
  };
#endif
  return factory;
}

}  // namespace mg::detail

#undef MG_RULE_LOOP
#undef MG_WIDE_RULE_LOOP

/// \endcond
