// Which engine plays which models, and at what cost.
#pragma once

#include <string_view>

#include "engines/engine.hpp"

namespace mg {

enum class EngineKind { gap, score, int16, boltzmann, network, evolutionary, rule, plain };

struct EngineEntry {
  EngineKind kind;
  /// Whether the engine supports every rule that the model uses.
  bool (*plays)(const Model&);
  /// Whether it plays several runs side by side.
  bool lockstep;
  /// Nanoseconds for one step of one word of agents on a recent x86 CPU, good to a factor of two or three.
  double (*word_ns)(const Model&);
  /// The memory for each strategy that an agent holds, and for each step within a horizon.
  double held_bytes, window_bytes;
};

/// The model that the engine is given. An own game that only adds observables is played as the built-in game,
/// except with `--simd plain`.
Model model_for_engine(const Model& model, std::string_view simd);

/// The fastest engine that plays the model. `simd` is as in PlayOptions.
const EngineEntry& engine_for(const Model& model, std::string_view simd = "auto");

/// Throws InputError if this CPU has no such instruction set.
void require_instruction_set(std::string_view simd);

/// Throws InputError if this CPU has no such instruction set.
EngineFactory factory_for(EngineKind kind, std::string_view simd);

}  // namespace mg
