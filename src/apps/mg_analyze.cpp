#include "analysis/analyze.hpp"
#include "base/console.hpp"
#include "ensemble/mpi/mpi_rank_group.hpp"
#include "platform/heap.hpp"
#include "platform/memory_limits.hpp"

int main(int argc, char** argv) {
  mg::prepare_standard_streams();
  mg::keep_freed_memory();
  mg::limit_thread_stack_size();
  return mg::run_analysis({argv + 1, argv + argc}, mg::connect_mpi_ranks);
}
