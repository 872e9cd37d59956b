#include "store/format/packed_samples.hpp"

#include <bit>

#include "measure/net_crowds.hpp"

namespace mg {

std::size_t SampleChunk::bytes() const {
  std::size_t total = 0;
  for (const Tiles& tiles : arrays) total += bytes_of(tiles);
  return total;
}

SampleLayout::SampleLayout(const Model& model, const Schedule& schedule, bool with_net_crowds)
    : samples_(schedule.samples),
      arrays_{{"step", "the sampled step, counted from the end of the transient", &Samples::step},
              {"attendance", attendance_description, &Samples::attendance},
              {"history", history_description, &Samples::history}} {
  const Tiling::Axis column = occupancy_axis(model);
  if (model.records_k_ranks())
    arrays_.push_back({"occupancy", occupancy_description(model), &Samples::occupancy, column});
  if (model.records_k_ranks() && occupancy_is_sparse(model))
    arrays_.push_back({"occupancy_rank", occupancy_rank_description, &Samples::occupancy_rank, column});
  if (with_net_crowds && samples_net_crowds(model)) {
    arrays_.push_back({"net_crowds",
                       "d_R, the strategies in play projected onto the pair R of the reduced space",
                       &Samples::net_crowds,
                       {"pair", model.histories()}});
  }
  const std::int64_t fitting =
      max_tile_values / std::max<std::int64_t>(samples_ * arrays_.back().columns.size, 1);
  chunk_runs_ = static_cast<std::int64_t>(std::bit_floor(std::clamp<std::uint64_t>(fitting, 1, 1024)));
}

Tiling SampleLayout::tiling(const SampledArray& array, std::int64_t runs) const {
  return tiling_of({"sample", runs * samples_}, array.columns);
}

SampleChunk SampleLayout::pack(RunRange runs, Samples samples) const {
  SampleChunk packed{runs};
  for (const SampledArray& array : arrays_) {
    const auto pack_array = [&](auto member) {
      (samples.*member).resize(runs.size() * samples_ * array.columns.size);
      return pack_tiles(tiling(array, runs.size()), std::span(std::as_const(samples).*member));
    };
    packed.arrays.push_back(std::visit(pack_array, array.member));
  }
  return packed;
}

Samples SampleLayout::unpack(const SampleChunk& packed, RunRange wanted) const {
  wanted = wanted.within(packed.runs);
  Samples samples;
  for (std::size_t index = 0; index < arrays_.size(); ++index) {
    if (arrays_[index].name == "net_crowds" && !has_all_arrays(packed)) {
      samples.net_crowds.assign(wanted.size() * samples_ * arrays_[index].columns.size, not_applicable);
      continue;
    }
    const Tiling tiled = tiling(arrays_[index], packed.runs.size());
    const auto unpack_array = [&](auto member) {
      auto& values = samples.*member;
      std::remove_reference_t<decltype(values)> rows;
      for (std::int64_t tile_row = 0; tile_row < tiled.rows.tiles(); ++tile_row) {
        mg::unpack_tile_row(tiled, packed.arrays.at(index), tile_row, rows);
        values.insert(values.end(), rows.begin(), rows.end());
      }
      const std::int64_t each = samples_ * tiled.columns.size;
      values.erase(values.begin(), values.begin() + (wanted.first - packed.runs.first) * each);
      values.resize(wanted.size() * each);
    };
    std::visit(unpack_array, arrays_[index].member);
  }
  return samples;
}

template <class T>
void SampleLayout::unpack_tile_row(const SampleChunk& packed, std::string_view name, std::int64_t tile_row,
                                   std::vector<T>& values) const {
  const auto array = std::ranges::find(arrays_, name, &SampledArray::name);
  if (array == arrays_.end()) return values.clear();
  mg::unpack_tile_row(tiling(*array, packed.runs.size()), packed.arrays.at(array - arrays_.begin()), tile_row,
                      values);
}

template void SampleLayout::unpack_tile_row(const SampleChunk&, std::string_view, std::int64_t,
                                            std::vector<std::int32_t>&) const;
template void SampleLayout::unpack_tile_row(const SampleChunk&, std::string_view, std::int64_t,
                                            std::vector<double>&) const;

void SampleLayout::append(Samples& samples, const Samples& more) const {
  const auto append_array = [&](auto member) {
    (samples.*member).insert((samples.*member).end(), (more.*member).begin(), (more.*member).end());
  };
  for (const SampledArray& array : arrays_) std::visit(append_array, array.member);
}

void PackedSamples::append(const Model& model, const Schedule& schedule, std::int64_t run,
                           const Samples& samples) {
  if (!layout_) layout_.emplace(model, schedule);
  pending_runs_ = {pending_runs_.size() > 0 ? pending_runs_.first : run, run + 1};
  layout_->append(pending_, samples);
  if (pending_runs_.end % layout_->chunk_runs() == 0)
    chunks.push_back(layout_->pack(std::exchange(pending_runs_, {}), std::exchange(pending_, {})));
}

std::optional<SampleChunk> PackedSamples::pack_pending() const {
  if (!layout_ || pending_runs_.size() == 0) return std::nullopt;
  return layout_->pack(pending_runs_, pending_);
}

std::size_t PackedSamples::bytes() const {
  std::size_t total = 0;
  for (const SampleChunk& packed : chunks) total += packed.bytes();
  return total;
}

}  // namespace mg
