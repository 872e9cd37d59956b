// Reads and writes the HDF5 group "sampled" of a cell, copying compressed chunks wherever possible.
#pragma once

#include "store/format/run_block.hpp"
#include "store/hdf5/hdf5.hpp"

namespace mg {

/// The group `sampled` of one cell in results.h5.
class SampledGroup {
 public:
  /// `runs` are all the sampled runs that the cell has in this file.
  static SampledGroup create(const h5::Group& cell, const Model& model, const Schedule& schedule,
                             RunRange runs);
  static SampledGroup open(const h5::Group& cell, const Model& model, const Schedule& schedule,
                           RunRange runs);

  /// The blocks must come in the order of their runs.
  void write(const RunBlock& block);
  /// Adds the samples of the block's runs. It shortens the block to about a megabyte, and so that either all
  /// of its runs are sampled or none.
  void read(RunBlock& block) const;

 private:
  SampledGroup(SampleLayout layout, RunRange runs);

  /// The runs that share a chunk with this one. The last chunk may be padded past the last run.
  RunRange chunk_containing(std::int64_t run) const;
  h5::Shape chunk_shape(const SampledArray& array) const;
  h5::Shape shape(const SampledArray& array) const;
  void write_chunk(const SampleChunk& packed) const;
  SampleChunk read_chunk(RunRange runs) const;

  SampleLayout layout_;
  RunRange runs_;
  std::int64_t chunk_runs_;
  std::vector<h5::Dataset> datasets_;
  Samples pending_;  // the first runs of a chunk whose runs come from several blocks
};

}  // namespace mg
