#include "engines/vector/dispatch.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "mg/error.hpp"
#include "mg/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engines/vector/dispatch.cpp"
#include <hwy/foreach_target.h>  // compiles this file once for each instruction set

#include <hwy/highway.h>

namespace mg::HWY_NAMESPACE {

std::unique_ptr<Engine> make_gap_engine(const EngineSetup& setup);
std::unique_ptr<Engine> make_score_engine(const EngineSetup& setup);
std::unique_ptr<Engine> make_int16_engine(const EngineSetup& setup);
std::unique_ptr<Engine> make_boltzmann_engine(const EngineSetup& setup);
std::unique_ptr<Engine> make_network_engine(const EngineSetup& setup);
std::unique_ptr<Engine> make_evolutionary_engine(const EngineSetup& setup);
std::unique_ptr<Engine> make_rule_engine(const EngineSetup& setup);

EngineFactory factory_of(EngineKind kind) {
  switch (kind) {
    case EngineKind::gap: return make_gap_engine;
    case EngineKind::score: return make_score_engine;
    case EngineKind::int16: return make_int16_engine;
    case EngineKind::boltzmann: return make_boltzmann_engine;
    case EngineKind::network: return make_network_engine;
    case EngineKind::evolutionary: return make_evolutionary_engine;
    case EngineKind::rule: return make_rule_engine;
    case EngineKind::plain: break;
  }
  return nullptr;
}

}  // namespace mg::HWY_NAMESPACE

#if HWY_ONCE
namespace mg {
namespace {

struct Target {
  std::string_view name;
  std::int64_t bit;
  VectorEngines engines;
};

/// On Arm only one target is compiled. Highway calls it NEON, NEON_WITHOUT_AES or NEON_BF16, by its own
/// version and the compiler's flags.
constexpr std::int64_t neon_target = HWY_ARCH_ARM ? HWY_STATIC_TARGET & ~(HWY_EMU128 | HWY_SCALAR) : 0;

const std::vector<Target>& usable_targets() {
  static const std::vector<Target> usable = [] {
    std::vector<Target> targets = {
        {"avx512", HWY_AVX3, HWY_CHOOSE_AVX3(factory_of)},
        {"avx2", HWY_AVX2, HWY_CHOOSE_AVX2(factory_of)},
        {"sse4", HWY_SSE4, HWY_CHOOSE_SSE4(factory_of)},
        {"neon", neon_target, &HWY_STATIC_DISPATCH(factory_of)},
    };
    const std::int64_t supported = HWY_SUPPORTED_TARGETS;
    std::erase_if(targets,
                  [&](const Target& target) { return !target.engines || !(supported & target.bit); });
    targets.push_back({"portable", HWY_STATIC_TARGET, &HWY_STATIC_DISPATCH(factory_of)});
    return targets;
  }();
  return usable;
}

}  // namespace

std::vector<std::string> available_simd() {
  std::vector<std::string> names;
  for (const Target& target : usable_targets()) names.emplace_back(target.name);
  return names;
}

VectorEngines vector_engines_for(std::string_view simd) {
  for (const Target& target : usable_targets()) {
    if (simd == "auto" || simd == target.name) return target.engines;
  }
  throw InputError(fmt::format("--simd: '{}' is not available on this CPU; it has auto, {} and plain", simd,
                               fmt::join(available_simd(), ", ")));
}

}  // namespace mg
#endif
