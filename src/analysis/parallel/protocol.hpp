// The messages by which the ranks of mg_analyze share the cells.
//
// The cells are assigned to the ranks in turn, and each rank reads its own. Only rank 0 writes, and it does
// little more than copy bytes:
//   1. A worker reduces a cell, and announces its summary and the size of its part of each output file.
//   2. Rank 0 reserves that space, in the order of the cells, and replies with the offsets.
//   3. The worker sends the parts, which rank 0 writes as they arrive.
// A cell is computed by one rank from start to end, so the number of ranks changes no bit of the results.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "analysis/output/cell_report.hpp"
#include "analysis/pooled_runs.hpp"
#include "mg/snapshot.hpp"

namespace mg::parallel {

/// The files to which a cell adds a part.
enum Part { ranks_csv, partners_csv, hdf5_image, part_count };
/// A size or an offset for each Part.
using Extents = std::array<std::int64_t, part_count>;

/// The start of each message from a worker, and what follows it.
enum class Kind : std::uint8_t {
  input_digest,  ///< the digest_of() the runs that it sees, or 0 if it cannot read them; always its first
  announcement,  ///< an Announcement
  data,          ///< a Part, an offset, and the bytes as a string
  cell_done,     ///< the cell's index, and the address of its HDF5 group
  error,         ///< whether it is an InputError, and its message
};

struct Announcement {
  std::size_t cell = 0;
  Extents sizes{};
  CellReport report;

  void snapshot(Snapshot& state) { state(cell, sizes, report); }
};

template <class... Fields>
std::string encode(const Fields&... fields) {
  Snapshot message;
  (message.write(fields), ...);
  return message.take();
}

/// Ranks that see different runs, as of a job that is still running, have different digests. It is never 0.
std::uint64_t digest_of(const PooledRuns& pool);

/// The rank that reduces each cell, or -1 for a cell without runs. Rank 0 comes last, as it has other work.
std::vector<int> cell_owners(const PooledRuns& pool, int ranks);

}  // namespace mg::parallel
