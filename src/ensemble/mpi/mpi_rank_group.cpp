#include "ensemble/mpi/mpi_rank_group.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <stdexcept>

#include "base/console.hpp"
#include "ensemble/mpi/communicator.hpp"
#include "ensemble/mpi/same_command.hpp"
#include "platform/launcher.hpp"

namespace mg {
namespace {

class MpiRankGroup : public RankGroup {
 public:
  explicit MpiRankGroup(const Communicator::Setup& setup) : comm_(setup) {}

  int rank() const override { return comm_.rank(); }
  int size() const override { return comm_.size(); }
  int ranks_on_machine() const override { return comm_.topology().ranks_on_machine; }

  void send(int to, std::string bytes) override {
    if (to > 0) return comm_.send_command(to, 0, std::move(bytes));
    comm_.send_reply(0, std::move(bytes));
    comm_.wait_until_sent();
  }

  std::pair<int, std::string> receive() override {
    if (rank() > 0) {
      std::optional<Message> command = comm_.next_command();
      if (!command) throw Closed();
      return {0, std::move(command->bytes)};
    }
    for (;; throw_if_a_rank_is_lost()) {
      if (std::optional<Message> reply = comm_.next_reply(0.25))
        return {reply->source, std::move(reply->bytes)};
    }
  }

  void close(int exit_code) override {
    comm_.close(exit_code, comm_.timeouts().mpi_finalize(ranks_on_machine()));
  }

  /// Every rank must call it.
  bool all_have_same_arguments() {
    if (rank() > 0) return comm_.next_command().has_value();
    const std::vector<std::string>& arguments = comm_.topology().startup_data;
    if (std::ranges::count(arguments, arguments[0]) != size()) return false;
    for (int other = 1; other < size(); ++other) send(other, {});
    return true;
  }

 private:
  void throw_if_a_rank_is_lost() {
    for (int other = 1; other < size(); ++other) {
      if (comm_.seconds_silent(other) <= comm_.timeouts().worker) continue;
      throw std::runtime_error(fmt::format("no heartbeat for {} from rank {} on {}; run the analysis again",
                                           duration_text(comm_.timeouts().worker), other,
                                           comm_.topology().hosts[other]));
    }
  }

  Communicator comm_;
};

}  // namespace

std::unique_ptr<RankGroup> connect_mpi_ranks(const std::vector<std::string>& arguments) {
  const auto exit_if_late = [start = Stopwatch(),
                             timeout = Timeouts::from_environment().mpi_init(launched_ranks_on_machine())] {
    if (start.seconds() < timeout) return;
    print_error(fmt::format(
        "{}: error: MPI has not started on all ranks in {}; look for a node that does not answer\n",
        analyze_program().name, duration_text(timeout)));
    std::_Exit(exit_code::failure);
  };
  auto group =
      std::make_unique<MpiRankGroup>(Communicator::Setup{true, encode_arguments(arguments), exit_if_late});
  if (group->size() == 1 || !group->all_have_same_arguments()) return nullptr;
  return group;
}

}  // namespace mg
