/// \file
/// The loops that call a rule's hooks for all agents. They are compiled in the user's program, where the
/// hooks can be inlined and vectorised. The rest of a step is in the library. Nothing here is a public
/// interface.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <type_traits>
#include <vector>

#include "mg/generator.hpp"
#include "mg/model.hpp"
#include "mg/rule.hpp"

/// \cond INTERNAL

// The GCC options change no value. They let it vectorise at -O2, and vectorise hooks that have branches.
// Under the pragma of mg/floating_point.hpp, GCC only inlines a hook into a loop with the very same options.
#if defined(__clang__) || defined(MG_FP_CONTRACT_PRAGMA)
#define MG_RULE_LOOP [[gnu::flatten, gnu::noinline]]
#define MG_SCALAR_RULE_LOOP MG_RULE_LOOP
#else
#define MG_RULE_LOOP             \
  [[gnu::flatten, gnu::noinline, \
    gnu::optimize("tree-vectorize", "vect-cost-model=dynamic", "no-trapping-math", "fp-contract=off")]]
#define MG_SCALAR_RULE_LOOP \
  [[gnu::flatten, gnu::noinline, gnu::optimize("no-tree-vectorize", "fp-contract=off")]]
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

/// The slots that the bits of one number stand for. Handing the rule a ready list is much faster than filling
/// one.
struct alignas(64) SlotList {
  static constexpr int max_size = 8;

  /// What the rule is given. Its storage has more than max_size entries, all of them initialized.
  std::vector<int> given;
  std::array<int, max_size> slots;  ///< to restore it from
  std::size_t size;
};

/// The agents whose candidate strategies Rule::shortlist() revises.
struct ShortlistTask {
  int agents, strategies;
  const double* scores;  ///< [slot][agent], in units
  std::ptrdiff_t stride;
  double unit;
  std::uint16_t* candidates;  ///< by agent, with a bit for each slot
  SlotList* lists;            ///< for each value of `candidates`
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
  /// Revises the candidates from agent `first` on, and returns the number of agents. If the rule gives a list
  /// other storage, or lists a slot that does not exist, it leaves that list as it is and returns that agent.
  virtual int shortlist_from(int first, const ShortlistTask& task) = 0;
  /// Replaces each usual action with the rule's.
  virtual void act_all(int* actions, int agents, std::uint32_t history, bool wide) = 0;
  virtual void rescore_all(const RescoreTask& task, bool wide) = 0;
};

/// A copy of a short list, to tell whether a hook has changed it. Wherever the inlined hook
/// leaves the list alone, the compiler removes both the copy and the comparison. For that, neither may have a
/// branch, so they cover `Size` entries of the list's storage, whatever its length.
template <int Size>
class ListCopy {
 public:
  explicit ListCopy(const std::vector<int>& list)
      : data_(list.data()), size_(list.size()), capacity_(list.capacity()) {
#pragma GCC unroll 8
    for (int k = 0; k < Size; ++k) entries_[k] = data_[k];
  }

  bool has_storage_of(const std::vector<int>& list) const {
    return list.data() == data_ && list.capacity() == capacity_;
  }

  /// Needs has_storage_of().
  bool equals(const std::vector<int>& list) const {
    int differences = 0;
#pragma GCC unroll 8
    for (int k = 0; k < Size; ++k) differences |= entries_[k] ^ data_[k];
    return list.size() == size_ && differences == 0;
  }

 private:
  const int* data_;
  std::size_t size_, capacity_;
  std::array<int, Size> entries_;
};

/// Makes a list with room for more than `Size` entries equal to another, without a branch on its length.
template <int Size>
void restore_list(std::vector<int>& list, const SlotList& original) {
  list.clear();
#pragma GCC unroll 9
  for (int k = 0; k <= Size; ++k) {
    if (list.size() == list.capacity()) __builtin_unreachable();
    list.push_back(k < Size ? original.slots[k] : 0);
  }
  const std::size_t size = original.size;
  if (size > Size) __builtin_unreachable();
  list.erase(list.end() - (Size + 1 - size), list.end());
}

/// `Storage` has a member function `Rule& get()`. Where it holds the rule by value, the compiler knows the
/// rule's exact type, and so can inline the virtual calls.
template <class Storage, Overrides overrides>
class RuleLoops final : public CompiledRule {
 public:
  template <class Make>
  explicit RuleLoops(Make make) : storage_{make()} {}

  Rule& rule() override { return storage_.get(); }

  int shortlist_from(int first, const ShortlistTask& task) override {
    int end = task.agents;
    if constexpr (overrides.shortlist)
      with_strategies(task, [&]<int S>() { end = shortlist_loop<S>(first, task); });
    return end;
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
  MG_SCALAR_RULE_LOOP int shortlist_loop(int first, const ShortlistTask task) {
    constexpr int most_slots = S > 0 ? S : SlotList::max_size;
    const int strategies = S > 0 ? S : task.strategies;
    for (int agent = first; agent < task.agents; ++agent) {
      std::array<double, most_slots> scores;
#pragma GCC unroll 4
      for (int slot = 0; slot < strategies; ++slot) {
        const double score = task.scores[slot * task.stride + agent];
        scores[slot] = S > 0 ? score : score / task.unit;
      }
      SlotList& list = task.lists[task.candidates[agent]];
      std::vector<int>& slots = list.given;
      const ListCopy<most_slots> usual(slots);
      storage_.shortlist(agent, std::span<const double>(scores.data(), strategies), slots);
      if (!usual.has_storage_of(slots)) [[unlikely]]
        return agent;
      if (usual.equals(slots)) continue;

      unsigned listed = 0;
      for (const int slot : slots) {
        if (slot < 0 || slot >= strategies) [[unlikely]]
          return agent;
        listed |= 1U << slot;
      }
      task.candidates[agent] = static_cast<std::uint16_t>(listed);
      restore_list<most_slots>(slots, list);
    }
    return task.agents;
  }

  /// GCC does not vectorise a hook that reads a member of the rule in only one branch, as that read might
  /// fault. It does if the member has been read before the loop. So this reads the first members, whatever
  /// they are.
  void read_members() const {
#if !defined(__clang__)
    using Word [[gnu::may_alias]] = std::uint64_t;
    using HalfWord [[gnu::may_alias]] = std::uint32_t;
    constexpr std::size_t words = std::min<std::size_t>(sizeof storage_ / 8, 12);
#pragma GCC unroll 12
    for (std::size_t word = 1; word < words; ++word) {
      const auto* const halves = reinterpret_cast<const HalfWord*>(&storage_) + 2 * word;
      asm volatile(""
                   :
                   : "X"(reinterpret_cast<const Word*>(&storage_)[word]), "X"(halves[0]), "X"(halves[1]));
    }
#endif
  }

  void act_loop(int* actions, int agents, std::uint32_t history) {
    read_members();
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
    read_members();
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
#else
  factory.overrides.rescore_held |= factory.overrides.rescore;  // which the library's own loops call
#endif
  return factory;
}

}  // namespace mg::detail

#undef MG_RULE_LOOP
#undef MG_SCALAR_RULE_LOOP
#undef MG_WIDE_RULE_LOOP

/// \endcond
