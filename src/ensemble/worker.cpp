#include "ensemble/worker.hpp"

#include "base/console.hpp"
#include "ensemble/batch_runner.hpp"
#include "ensemble/stop/signals.hpp"
#include "model/own_game.hpp"
#include "store/checkpoint/checkpoint_file.hpp"

namespace mg {
namespace {

/// Rank 0 has found room on its own machine, but this one may have less.
MemoryShare share_of_worker(const Plan& plan, const World& world, std::string_view simd) {
  try {
    return share_memory(plan, world.place().ranks_on_machine, memory_limits(), simd);
  } catch (const InputError& error) {
    throw std::runtime_error(std::string("out of memory: ") + error.what());
  }
}

/// A briefing can name an own game, but only the program has its rule.
void take_rule_of_this_program(Plan& plan) {
  const Model& own = ensemble_program().defaults;
  if (game_text(own) != game_text(plan.cells[0])) {
    throw std::runtime_error("this rank's program is of another game (" + game_text(own) +
                             ") than rank 0's; start one program on all ranks");
  }
  for (Model& cell : plan.cells) cell.own_game = own.own_game;
}

/// Returns the seconds spent playing.
double play_orders(World& world, const Briefing& briefing, MemoryShare memory) {
  if (world.place().place_on_machine >= memory.active_ranks) return 0;
  Player player(briefing.job.plan,
                {.simd = briefing.simd,
                 .checkpoint_seconds = briefing.checkpoint_seconds,
                 .bytes_for_runs = memory.bytes_for_runs,
                 // Nothing comes in mid-batch but an order to leave it.
                 .should_stop = [&] { return world.has_order() || stop_signal(); },
                 .take_results =
                     [&](std::string record) {
                       world.report(tag::results, std::move(record));
                       world.finish_reporting();
                     },
                 .take_states = [&](std::string record) { world.report(tag::states, std::move(record)); },
                 .is_congested = [&] { return world.is_reporting(); },
                 .warn = [&](std::string text) { world.report(tag::warning, std::move(text)); }});
  while (!stop_signal()) {
    world.report(tag::ready);
    std::string record;
    std::optional<Message> order;
    while ((order = world.next_order()) && (order->tag == tag::states || order->tag == tag::drop))
      record = std::move(order->bytes);
    if (!order || order->tag != tag::batch) break;
    const auto batch = Snapshot(order->bytes).read<Batch>();
    std::vector<RunState> from;
    if (!record.empty()) from = decode_checkpoint(std::exchange(record, {}), batch.runs);
    try {
      player.play(batch, std::move(from));
    } catch (const RefusedState& refusal) {
      world.report(tag::refusal, refusal.what());
    }
  }
  return player.busy_seconds();
}

void play_and_leave(World& world, const std::function<double()>& play) {
  Farewell farewell;
  try {
    farewell.busy_seconds = play();
  } catch (const std::exception& error) {
    farewell.error = current_exception_message();
    farewell.is_bad_input = dynamic_cast<const InputError*>(&error) != nullptr;
  }
  if (const char* signal = stop_signal()) farewell.signal = signal;
  world.report(tag::farewell, farewell.encode());
}

}  // namespace

void work(World& world) {
  std::optional<Message> first = world.next_order();
  if (!first) return;
  play_and_leave(world, [&] {
    Briefing briefing = Briefing::decode(std::exchange(first->bytes, {}));
    take_rule_of_this_program(briefing.job.plan);
    return play_orders(world, briefing, share_of_worker(briefing.job.plan, world, briefing.simd));
  });
}

void work(World& world, const Briefing& briefing, MemoryShare memory) {
  play_and_leave(world, [&] { return play_orders(world, briefing, memory); });
}

}  // namespace mg
