#include "store/format/packed_samples.hpp"

#include <bit>

namespace mg {

std::size_t SampleChunk::bytes() const {
  std::size_t total = 0;
  for (const Tiles& tiles : arrays) total += bytes_of(tiles);
  return total;
}

SampleLayout::SampleLayout(const Model& model, const Schedule& schedule)
    : samples_(schedule.samples),
      arrays_{{"step", "the sampled step, counted from the end of the transient", &Samples::step},
              {"attendance", attendance_description, &Samples::attendance},
              {"history", history_description, &Samples::history}} {
  const Tiling::Axis column = occupancy_axis(model);
  if (model.records_k_ranks())
    arrays_.push_back({"occupancy", occupancy_description(model), &Samples::occupancy, column});
  if (model.records_k_ranks() && occupancy_is_sparse(model))
    arrays_.push_back({"occupancy_rank", occupancy_rank_description, &Samples::occupancy_rank, column});
  const std::int64_t fitting =
      max_tile_values / std::max<std::int64_t>(samples_ * arrays_.back().columns.size, 1);
  chunk_runs_ = static_cast<std::int64_t>(std::bit_floor(std::clamp<std::uint64_t>(fitting, 1, 1024)));
}

Tiling SampleLayout::tiling(const SampledArray& array, std::int64_t runs) const {
  return tiling_of({"sample", runs * samples_}, array.columns);
}

SampleChunk SampleLayout::pack(RunRange runs, Samples samples) const {
  SampleChunk piece{runs};
  for (const SampledArray& array : arrays_) {
    const auto pack_array = [&](auto member) {
      (samples.*member).resize(runs.size() * samples_ * array.columns.size);
      return pack_tiles(tiling(array, runs.size()), std::span(std::as_const(samples).*member));
    };
    piece.arrays.push_back(std::visit(pack_array, array.member));
  }
  return piece;
}

Samples SampleLayout::unpack(const SampleChunk& piece, RunRange wanted) const {
  wanted = wanted.within(piece.runs);
  Samples samples;
  for (std::size_t index = 0; index < arrays_.size(); ++index) {
    const Tiling tiled = tiling(arrays_[index], piece.runs.size());
    const auto unpack_array = [&](auto member) {
      auto& values = samples.*member;
      std::remove_reference_t<decltype(values)> rows;
      for (std::int64_t band = 0; band < tiled.rows.tiles(); ++band) {
        mg::unpack_tile_row(tiled, piece.arrays.at(index), band, rows);
        values.insert(values.end(), rows.begin(), rows.end());
      }
      const std::int64_t each = samples_ * tiled.columns.size;
      values.erase(values.begin(), values.begin() + (wanted.first - piece.runs.first) * each);
      values.resize(wanted.size() * each);
    };
    std::visit(unpack_array, arrays_[index].member);
  }
  return samples;
}

void SampleLayout::unpack_tile_row(const SampleChunk& piece, std::string_view name, std::int64_t band,
                                   std::vector<std::int32_t>& values) const {
  const auto array = std::ranges::find(arrays_, name, &SampledArray::name);
  if (array == arrays_.end()) return values.clear();
  mg::unpack_tile_row(tiling(*array, piece.runs.size()), piece.arrays.at(array - arrays_.begin()), band,
                      values);
}

void SampleLayout::append(Samples& samples, const Samples& more) const {
  const auto append_array = [&](auto member) {
    (samples.*member).insert((samples.*member).end(), (more.*member).begin(), (more.*member).end());
  };
  for (const SampledArray& array : arrays_) std::visit(append_array, array.member);
}

void PackedSamples::append(const Model& model, const Schedule& schedule, std::int64_t run,
                           const Samples& samples) {
  if (!layout_) layout_.emplace(model, schedule);
  waiting_runs_ = {waiting_runs_.size() > 0 ? waiting_runs_.first : run, run + 1};
  layout_->append(waiting_, samples);
  if (waiting_runs_.end % layout_->chunk_runs() == 0)
    chunks.push_back(layout_->pack(std::exchange(waiting_runs_, {}), std::exchange(waiting_, {})));
}

std::optional<SampleChunk> PackedSamples::pack_rest() const {
  if (!layout_ || waiting_runs_.size() == 0) return std::nullopt;
  return layout_->pack(waiting_runs_, waiting_);
}

std::size_t PackedSamples::bytes() const {
  std::size_t total = 0;
  for (const SampleChunk& piece : chunks) total += piece.bytes();
  return total;
}

}  // namespace mg
