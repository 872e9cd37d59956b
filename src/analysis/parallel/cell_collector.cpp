#include "analysis/parallel/cell_collector.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "store/hdf5/group_image.hpp"

namespace mg::parallel {

bool agree_to_share(RankGroup& ranks, const PooledRuns& pool) {
  const std::string expected = encode(Kind::input_digest, digest_of(pool));
  bool all_agree = true;
  for (int heard = 1; heard < ranks.size(); ++heard)
    all_agree = ranks.receive().second == expected && all_agree;
  for (int rank = 1; rank < ranks.size(); ++rank) ranks.send(rank, encode(all_agree));
  return all_agree;
}

CellCollector::CellCollector(RankGroup& ranks, const PooledRuns& pool, Output output)
    : ranks_(ranks), owners_(cell_owners(pool, ranks.size())), output_(std::move(output)) {}

void CellCollector::reserve_before(std::size_t end) {
  for (; next_to_reserve_ < end; ++next_to_reserve_) {
    if (owners_[next_to_reserve_] <= 0) continue;
    while (!announced_.contains(next_to_reserve_)) handle_next_message();
    reserve(std::move(announced_.extract(next_to_reserve_).mapped()));
  }
}

void CellCollector::finish_before(std::size_t end) {
  reserve_before(end);
  for (; next_to_link_ < end; ++next_to_link_) {
    if (owners_[next_to_link_] <= 0) continue;
    while (!group_addresses_.contains(next_to_link_)) handle_next_message();
    h5::link_image(output_.file.root(), group_addresses_.extract(next_to_link_).mapped(),
                   AnalysisFile::path_of_cell(output_.cell_names[next_to_link_]));
  }
}

void CellCollector::reserve(Announcement announcement) {
  Extents offsets{};
  offsets[hdf5_image] = h5::reserve_image(output_.file.root(), announcement.sizes[hdf5_image]);
  if (output_.tables) {
    for (const Part part : {ranks_csv, partners_csv})
      offsets.at(part) = output_.tables->reserve(part, announcement.sizes.at(part));
  }
  ranks_.send(owners_[announcement.cell], encode(offsets));
  output_.on_report(announcement.cell, std::move(announcement.report));
}

void CellCollector::handle_next_message() {
  const auto [rank, bytes] = ranks_.receive();
  Snapshot message(bytes);
  const auto kind = message.read<Kind>();
  if (kind == Kind::announcement) {
    auto announcement = message.read<Announcement>();
    const std::size_t cell = announcement.cell;
    announced_.emplace(cell, std::move(announcement));
  } else if (kind == Kind::data) {
    const auto part = message.read<int>();
    const auto offset = message.read<std::int64_t>();
    const auto data = message.read<std::string>();
    part == hdf5_image ? h5::write_image(output_.file.root(), offset, data)
                       : output_.tables->write(part, offset, data);
  } else if (kind == Kind::cell_done) {
    const auto cell = message.read<std::size_t>();
    group_addresses_[cell] = message.read<std::int64_t>();
  } else {
    const auto is_bad_input = message.read<bool>();
    const auto text = message.read<std::string>();
    if (is_bad_input) throw InputError(text);
    throw std::runtime_error(fmt::format("rank {}: {}", rank, text));
  }
}

}  // namespace mg::parallel
