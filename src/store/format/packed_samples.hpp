// Compresses the samples of a cell. One run has too few to compress well, so consecutive runs share a chunk.
#pragma once

#include <optional>

#include "base/run_set.hpp"
#include "store/format/tiles.hpp"

namespace mg {

/// A dataset with a row for each sample of every run.
struct SampledArray {
  std::string_view name, description;
  std::variant<std::vector<std::int32_t> Samples::*, std::vector<std::int64_t> Samples::*,
               std::vector<double> Samples::*>
      member;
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
  /// Earlier releases stored no net crowds; `with_net_crowds` = false gives their layout.
  SampleLayout(const Model& model, const Schedule& schedule, bool with_net_crowds = true);

  std::int64_t samples() const { return samples_; }
  const std::vector<SampledArray>& arrays() const { return arrays_; }
  /// A power of two, so that bundles of runs fill whole chunks, which the merge copies unchanged.
  std::int64_t chunk_runs() const { return chunk_runs_; }
  /// The tiling of a chunk of this many runs, with a row for each sample. Several runs always fit one tile.
  Tiling tiling(const SampledArray& array, std::int64_t runs) const;

  /// `samples` holds run after run. Missing runs at the end are filled with zeros.
  SampleChunk pack(RunRange runs, Samples samples) const;
  /// Returns the samples of the wanted runs. Throws if the chunk is damaged.
  Samples unpack(const SampleChunk& packed, RunRange wanted) const;
  /// Decompresses one row of tiles. `values` is left empty if the cell has no such array.
  template <class T>
  void unpack_tile_row(const SampleChunk& packed, std::string_view name, std::int64_t tile_row,
                       std::vector<T>& values) const;
  /// False for a chunk from a release without net crowds, for which unpack() gives NaN.
  bool has_all_arrays(const SampleChunk& packed) const { return packed.arrays.size() >= arrays_.size(); }
  void append(Samples& samples, const Samples& more) const;

 private:
  std::int64_t samples_, chunk_runs_;
  std::vector<SampledArray> arrays_;
};

/// The samples of a block of runs. The first and the last chunk may reach beyond the block.
class PackedSamples {
 public:
  /// Runs come in order, and are compressed once they fill a chunk.
  void append(const Model& model, const Schedule& schedule, std::int64_t run, const Samples& samples);
  /// Compresses the runs that do not yet fill a chunk, if there are any.
  std::optional<SampleChunk> pack_pending() const;
  std::size_t bytes() const;

  std::vector<SampleChunk> chunks;

 private:
  std::optional<SampleLayout> layout_;
  RunRange pending_runs_;
  Samples pending_;
};

}  // namespace mg
