#include "ensemble/mpi/same_command.hpp"

#include <fmt/format.h>

#include "job/cli/command_line.hpp"
#include "job/parse/add_setting.hpp"
#include "mg/snapshot.hpp"

namespace mg {
namespace {

using Arguments = std::vector<std::string>;

Arguments decode_arguments(std::string_view bytes) {
  Snapshot in(bytes);
  Arguments arguments(in.read<std::uint64_t>());
  for (std::string& word : arguments) word = in.read<std::string>();
  return arguments;
}

/// The order of the options and the spelling of their values do not matter.
bool are_equivalent(const Arguments& these, const Arguments& those) {
  if (these == those) return true;
  const Program& program = ensemble_program();
  try {
    Settings settings = parse_command_line(program, these).settings;
    const Settings others = parse_command_line(program, those).settings;
    const std::size_t count = settings.size();
    for (const auto& [name, setting] : others) add_setting(settings, *program.find(name), setting);
    return others.size() == count && settings.size() == count;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

std::string encode_arguments(const Arguments& arguments) {
  Snapshot out;
  out.write<std::uint64_t>(arguments.size());
  for (const std::string& word : arguments) out.write(word);
  return out.take();
}

void require_same_command(const Communicator& comm, const Arguments& arguments) {
  for (int rank = 1; rank < comm.size(); ++rank) {
    const Arguments theirs = decode_arguments(comm.topology().startup_data[rank]);
    if (are_equivalent(arguments, theirs)) continue;
    throw InputError(fmt::format(
        "the ranks of one job were started with different arguments:\n  rank 0: {}\n  rank {}: {}\n"
        "Give all the same, or start each command as a job of its own.",
        shell_command(ensemble_program(), arguments), rank, shell_command(ensemble_program(), theirs)));
  }
}

}  // namespace mg
