// Stream version 1. If a value here changes, stored runs can no longer be extended or reproduced.
#include <functional>

#include "model/random/streams.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

TEST(Streams, TheBulkGeneratorIsNumPysSfc64) {
  BulkGenerator draws{1, 2, 3};
  for (int draw = 1; draw < 1000; ++draw) draws.next();
  EXPECT_EQ(draws.next(), 13040020703513267202U);
}

TEST(Engines, GiveTheSameBitsOnEveryMachine) {
  Model thermal = basic(100, 3, 3);
  thermal.temperature = 2.5;
  thermal.space = Space::fss;
  std::uint64_t digest = 0;
  for (const Model& model : {basic(101, 5, 2), basic(64, 2, 4), thermal, evolutionary(101, 3)}) {
    for (const RunResult& result : play_many(model, {500, 500, 50}, 3, true)) {
      for (const std::uint64_t bits : bits_of(result.measured)) digest = split_mix(digest, bits);
      for (const int count : result.recording.occupancy) digest = split_mix(digest, count);
    }
  }
  EXPECT_EQ(stream_version, 1);
  EXPECT_EQ(digest, 3355950817978048456U);
}

/// Of all that three runs measured and recorded.
std::uint64_t digest_of(const Model& model, const std::string& simd) {
  std::uint64_t digest = 0;
  const auto add = [&](const auto&... arrays) {
    const auto add_array = [&](const auto& values) {
      for (const double value : values) digest = split_mix(digest, std::bit_cast<std::uint64_t>(value + 0.0));
    };
    (add_array(arrays), ...);
  };
  for (const RunResult& result : play_many(model, {400, 600, 40}, 3, true, simd)) {
    for (const std::uint64_t bits : bits_of(result.measured)) digest = split_mix(digest, bits);
    const Recording& kept = result.recording;
    add(kept.attendance, kept.history, kept.winner, kept.strategies, kept.occupancy, kept.occupancy_rank,
        kept.tie_order, kept.expired_history, kept.start_scores, kept.expired_payoff);
  }
  return digest;
}

TEST(Streams, KeepTheirReleasedBitsUnderEveryRule) {
  struct Case {
    const char* covers;
    Model model;
    std::function<void(Model&)> vary;
    std::uint64_t digest;
  };
  const auto alloy = [](Model& m) { m.alloy_memory = 5, m.alloy_agents = 30; };
  const auto full = [](Model& m) { m.space = Space::fss; };
  // clang-format off
  const std::vector<Case> cases = {
      {"the coin at A = 0", basic(70, 3, 2), [](Model&) {}, 6294183014768182807U},
      {"ties of many", basic(70, 1, 7), [](Model&) {}, 17286171910438215299U},
      {"random history, sparse ranks", basic(70, 12, 2), [](Model& m) { m.history = History::random; }, 8040226435184187040U},
      {"the full space", basic(70, 4, 3), full, 18115738238542795513U},
      {"theta", basic(131, 3, 2), [](Model& m) { m.theta = 0.2137; }, 9055653547070010498U},
      {"theta for some", basic(70, 3, 3), [](Model& m) { m.theta = 0.31, m.thermal_fraction = 0.4; }, 4771982951237729170U},
      {"a tabled temperature", basic(131, 4, 2), [](Model& m) { m.temperature = 7; }, 16172604543794992137U},
      {"a temperature above the table", basic(70, 4, 2), [](Model& m) { m.temperature = 400; }, 6234942254522953397U},
      {"a temperature for some", basic(70, 3, 4), [](Model& m) { m.temperature = 3, m.thermal_fraction = 0.5; }, 3932634900075147082U},
      {"a bias of pairs", basic(70, 3, 2), [](Model& m) { m.initial_bias = 2.5; }, 18002559989042423851U},
      {"a bias of held strategies", basic(70, 3, 3), [&](Model& m) { full(m), m.initial_bias = 9; }, 11616494703236534327U},
      {"a biased alloy", basic(70, 2, 2), [&](Model& m) { alloy(m), m.initial_bias = 4; }, 10831141405158357827U},
      {"an alloy in the full space", basic(70, 2, 2), [&](Model& m) { alloy(m), full(m); }, 3072910421182261339U},
      {"a horizon and a threshold", basic(70, 3, 2), [](Model& m) { m.horizon = 30, m.threshold = 2; }, 14673108398586754254U},
      {"the linear payoff", basic(70, 5, 3), [](Model& m) { m.payoff = Payoff::linear, m.horizon = 50; }, 8172478230788930925U},
      {"a disorder seed", basic(70, 3, 2), [](Model& m) { m.disorder_seed = 5, m.initial_bias = 1; }, 1190313721534969381U},
      {"an Omega table", basic(3, 2, 2), [](Model& m) { m.omega = std::make_shared<OmegaTable>(OmegaTable{0, 5, 3, 7, 2, 1}); }, 3399269412983396294U},
      {"mutations", evolutionary(70, 4), [](Model& m) { m.ruin = -2, m.mutation = 1.5; }, 822949916913422156U}};
  // clang-format on
  for (Case each : cases) {
    each.vary(each.model);
    for (const char* simd : {"auto", "plain"})
      EXPECT_EQ(digest_of(each.model, simd), each.digest) << each.covers << " on " << simd;
  }
}

}  // namespace
}  // namespace mg::test
