// The samples of one run are too few to compress alone, so neighbouring runs share their chunks.
#pragma once

#include <optional>

#include "base/run_set.hpp"
#include "store/codec/tiles.hpp"

namespace mg {

/// A dataset with a row for each sample of every run.
struct SampledArray {
  std::string_view name, description;
  std::variant<std::vector<std::int32_t> Samples::*, std::vector<std::int64_t> Samples::*> member;
  Tiling::Axis columns = {};
};

/// The compressed samples of consecutive runs, at most SampleLayout::chunk_runs() of them.
struct SampleChunk {
  RunRange runs;
  std::vector<Tiles> arrays = {};

  std::size_t bytes() const;
};

/// How the samples of one cell are stored.
class SampleLayout {
 public:
  SampleLayout(const Model& model, const Schedule& schedule);

  std::int64_t samples() const { return samples_; }
  const std::vector<SampledArray>& arrays() const { return arrays_; }
  /// A power of two, so that bundles of runs fill whole chunks, which the join copies as they are.
  std::int64_t chunk_runs() const { return chunk_runs_; }
  /// Of a piece of so many runs, whose samples are the rows. Several runs are always one tile.
  Tiling tiling(const SampledArray& array, std::int64_t runs) const;

  /// `samples` holds run after run. Runs that it lacks at the end become zeros.
  SampleChunk pack(RunRange runs, Samples samples) const;
  /// Of those of its runs that are wanted. Throws if the piece is damaged.
  Samples unpack(const SampleChunk& piece, RunRange wanted) const;
  /// The rows of one row of tiles; none if the cell has no such array.
  void unpack_tile_row(const SampleChunk& piece, std::string_view name, std::int64_t band,
                       std::vector<std::int32_t>& values) const;
  void append(Samples& samples, const Samples& more) const;

 private:
  std::int64_t samples_, chunk_runs_;
  std::vector<SampledArray> arrays_;
};

/// The samples of a block of runs. The first and the last piece may reach beyond the block.
class PackedSamples {
 public:
  /// Runs come in order, and are compressed once they fill a chunk.
  void append(const Model& model, const Schedule& schedule, std::int64_t run, const Samples& samples);
  /// Those that still wait for that, if any do.
  std::optional<SampleChunk> pack_rest() const;
  std::size_t bytes() const;

  std::vector<SampleChunk> chunks;

 private:
  std::optional<SampleLayout> layout_;
  RunRange waiting_runs_;
  Samples waiting_;
};

}  // namespace mg
