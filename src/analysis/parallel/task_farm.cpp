#include "analysis/parallel/task_farm.hpp"

#include <fmt/format.h>

#include <cstdlib>

#include "base/console.hpp"

namespace mg::parallel {
namespace {

/// Whether the file's name holds a number from `first` up to but not including `end`.
bool has_number(const std::filesystem::path& file, long first, long end) {
  constexpr const char* digits = "0123456789";
  const std::string name = file.stem().string();
  for (std::size_t at = name.find_first_of(digits); at != std::string::npos;
       at = name.find_first_of(digits, name.find_first_not_of(digits, at))) {
    const long number = std::strtol(&name[at], nullptr, 10);
    if (number >= first && number < end) return true;
  }
  return false;
}

}  // namespace

bool should_connect(const std::filesystem::path& output, LaunchedCopy copy) {
  // Any rank's number counts, so that ranks with the same output come to the same answer.
  return copy.count > 1 && has_mpi_launcher() && !(has_number(output, 0, copy.count) && is_child_of_a_rank());
}

bool is_redundant(const std::filesystem::path& output, LaunchedCopy copy) {
  if (copy.count == 1 || has_number(output, copy.number, copy.number + 1)) return false;
  if (copy.number == 0) {
    warn(analyze_program(),
         fmt::format(
             "started on {} ranks, but only the first works. To share the cells, give all ranks the same "
             "arguments, and use the mpirun of this program's MPI or srun --mpi=pmix",
             copy.count));
  }
  return copy.number > 0;
}

}  // namespace mg::parallel
