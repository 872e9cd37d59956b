#include "analysis/parallel/protocol.hpp"

#include <functional>

namespace mg::parallel {

std::uint64_t digest_of(const PooledRuns& pool) {
  std::size_t digest = 0;
  const auto add = [&](const auto&... fields) {
    digest = std::hash<std::string>()(encode(digest, fields...));
  };
  for (const PooledRuns::Input& input : pool.inputs()) add(input.job_text, input.finished_units);
  for (std::size_t cell = 0; cell < pool.cells().size(); ++cell)
    add(pool.runs(cell), pool.recorded_runs(cell), pool.sampled_runs(cell), pool.schedule(cell).steps);
  return digest | 1;
}

std::vector<int> cell_owners(const PooledRuns& pool, int ranks) {
  std::vector<int> owners(pool.cells().size(), -1);
  int rank = 0;
  for (std::size_t cell = 0; cell < owners.size(); ++cell) {
    if (pool.runs(cell) > 0) owners[cell] = rank = (rank + 1) % ranks;
  }
  return owners;
}

}  // namespace mg::parallel
