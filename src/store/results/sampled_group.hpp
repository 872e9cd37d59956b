#pragma once

#include "store/format/run_block.hpp"
#include "store/hdf5/hdf5.hpp"

namespace mg {

/// The group `sampled` of one cell in results.h5.
class SampledGroup {
 public:
  /// `runs` are all that the cell has in this file.
  static SampledGroup create(const h5::Group& cell, const Model& model, const Schedule& schedule,
                             RunRange runs);
  static SampledGroup open(const h5::Group& cell, const Model& model, const Schedule& schedule,
                           RunRange runs);

  /// Blocks come in the order of their runs.
  void write(const RunBlock& block);
  /// Gives the block its samples, and shortens its runs to those of about a megabyte.
  void read(RunBlock& block) const;

 private:
  SampledGroup(const Model& model, const Schedule& schedule, RunRange runs);

  /// The runs that share a chunk with this one. Those of the last chunk may go past the end, as padding.
  RunRange chunk_around(std::int64_t run) const;
  h5::Shape chunk_shape(const SampledArray& array) const;
  h5::Shape shape(const SampledArray& array) const;
  void write_chunk(const SampleChunk& piece) const;
  SampleChunk read_chunk(RunRange runs) const;

  SampleLayout layout_;
  RunRange runs_;
  std::int64_t chunk_runs_;
  std::vector<h5::Dataset> datasets_;
  Samples waiting_;  // the first runs of a chunk that came in parts
};

}  // namespace mg
