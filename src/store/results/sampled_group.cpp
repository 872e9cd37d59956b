#include "store/results/sampled_group.hpp"

#include "store/results/results_layout.hpp"

namespace mg {
namespace {

h5::Type type_of(const SampledArray& array) {
  return std::array{h5::Type::int32, h5::Type::int64, h5::Type::real}[array.member.index()];
}

/// A file from before the net crowds lacks them, or has a dataset of the user's under that name.
bool has_net_crowds(const h5::Group& group, const h5::Shape& shape) {
  const std::string name = "net_crowds";
  return group.has(name) && group.kind_of(name) == h5::Kind::dataset &&
         group.dataset(name).has_attribute("description") && group.dataset(name).shape() == shape;
}

}  // namespace

SampledGroup::SampledGroup(SampleLayout layout, RunRange runs)
    : layout_(std::move(layout)), runs_(runs), chunk_runs_(std::min(layout_.chunk_runs(), runs.size())) {}

SampledGroup SampledGroup::create(const h5::Group& cell, const Model& model, const Schedule& schedule,
                                  RunRange runs) {
  SampledGroup sampled({model, schedule}, runs);
  const h5::Group group = cell.create_group("sampled");
  h5::DimensionScales axes(group);
  axes.count("run", h5::Type::int64, runs.first, runs.size(), "number of the sampled run");
  for (const SampledArray& array : sampled.layout_.arrays()) {
    sampled.datasets_.push_back(group.create_dataset(array.name, type_of(array), sampled.shape(array),
                                                     array.description, sampled.chunk_shape(array)));
    attach_axes(axes, sampled.datasets_.back(), sampled.layout_.tiling(array, 1));
  }
  axes.finish();
  return sampled;
}

SampledGroup SampledGroup::open(const h5::Group& cell, const Model& model, const Schedule& schedule,
                                RunRange runs) {
  const h5::Group group = cell.group("sampled");
  SampledGroup sampled(
      {model, schedule, has_net_crowds(group, {runs.size(), schedule.samples, model.histories()})}, runs);
  for (const SampledArray& array : sampled.layout_.arrays())
    sampled.datasets_.push_back(open_with_shape(group, array.name, sampled.shape(array)));
  return sampled;
}

RunRange SampledGroup::chunk_containing(std::int64_t run) const {
  const std::int64_t first = run - (run - runs_.first) % chunk_runs_;
  return {first, first + chunk_runs_};
}

h5::Shape SampledGroup::chunk_shape(const SampledArray& array) const {
  h5::Shape chunk = chunk_of(layout_.tiling(array, 1));
  chunk[0] = chunk_runs_;
  return chunk;
}

h5::Shape SampledGroup::shape(const SampledArray& array) const {
  return shape_of(layout_.tiling(array, 1), runs_.size());
}

void SampledGroup::write(const RunBlock& block) {
  for (const SampleChunk& packed : block.samples.chunks) {
    RunRange runs = packed.runs.within(block.runs);
    if (runs == packed.runs && runs == chunk_containing(runs.first) && layout_.has_all_arrays(packed)) {
      write_chunk(packed);
      continue;
    }
    while (runs.size() > 0) {
      const RunRange chunk = chunk_containing(runs.first), part = runs.within(chunk);
      layout_.append(pending_, layout_.unpack(packed, part));
      if (part.end == chunk.within(runs_).end) write_chunk(layout_.pack(chunk, std::exchange(pending_, {})));
      runs.first = part.end;
    }
  }
}

void SampledGroup::write_chunk(const SampleChunk& packed) const {
  for (std::size_t index = 0; index < datasets_.size(); ++index) {
    write_tiles(layout_.tiling(layout_.arrays()[index], chunk_runs_), datasets_[index],
                packed.runs.first - runs_.first, packed.arrays.at(index));
  }
}

void SampledGroup::read(RunBlock& block) const {
  if (block.runs.first >= runs_.end) return;
  block.runs.end = std::min(block.runs.end, runs_.end);  // the last chunk may be padded beyond that
  std::int64_t run = block.runs.first;
  for (std::size_t bytes = 0; run < block.runs.end && bytes < 1 << 20;) {
    const SampleChunk& packed = block.samples.chunks.emplace_back(read_chunk(chunk_containing(run)));
    bytes += packed.bytes();
    run = packed.runs.end;
  }
  block.runs.end = std::min(run, block.runs.end);
}

SampleChunk SampledGroup::read_chunk(RunRange runs) const {
  const std::int64_t row = runs.first - runs_.first;
  SampleChunk packed{runs};
  for (std::size_t index = 0; index < datasets_.size(); ++index) {
    const SampledArray& array = layout_.arrays()[index];
    if (!datasets_[index].has_chunks(type_of(array), chunk_shape(array))) break;
    packed.arrays.push_back(stored_tiles(layout_.tiling(array, chunk_runs_), datasets_[index], row));
  }
  if (packed.arrays.size() == datasets_.size() && std::ranges::none_of(packed.arrays, &Tiles::empty))
    return packed;

  // A tool such as h5repack has changed the chunks, so they cannot be copied as they are.
  Samples samples;
  for (std::size_t index = 0; index < datasets_.size(); ++index) {
    const auto read_rows = [&]<class T>(std::vector<T> Samples::*member) {
      samples.*member = datasets_[index].read<T>(row, runs.within(runs_).size());
    };
    std::visit(read_rows, layout_.arrays()[index].member);
  }
  return layout_.pack(runs, std::move(samples));
}

}  // namespace mg
