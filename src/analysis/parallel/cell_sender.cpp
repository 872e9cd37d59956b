#include "analysis/parallel/cell_sender.hpp"

#include <stdexcept>

#include "analysis/output/analysis_file.hpp"
#include "analysis/output/csv_tables.hpp"
#include "analysis/parallel/protocol.hpp"
#include "base/console.hpp"
#include "store/hdf5/group_image.hpp"

namespace mg::parallel {
namespace {

constexpr std::size_t max_data_bytes = 1 << 20;
/// CSV text beyond this size is not kept from the measuring of a cell to its sending, but formatted again.
constexpr std::int64_t max_kept_csv_bytes = 16 << 20;

void send_cell(RankGroup& ranks, std::size_t index, const std::string& name, const CellStatistics& cell,
               const VolatilityTable& table, bool with_csv) {
  const auto fill = [&](const h5::Group& group) { AnalysisFile::store_cell(group, name, cell); };
  Extents sizes{};
  std::array<std::string, 2> csv;
  const auto csv_fits = [&] { return sizes[ranks_csv] + sizes[partners_csv] <= max_kept_csv_bytes; };
  if (with_csv) {
    CsvTables::format_cell(name, cell, table, [&](int part, std::string_view text) {
      sizes.at(part) += std::ssize(text);
      if (csv_fits()) csv.at(part) += text;
    });
  }
  sizes[hdf5_image] = h5::image_size(fill);
  ranks.send(0, encode(Kind::announcement, Announcement{index, sizes, report_of(cell, table)}));

  auto offsets = Snapshot(ranks.receive().second).read<Extents>();
  const auto send_data = [&](int part, std::string_view bytes) {
    for (std::size_t sent = 0; sent < bytes.size(); sent += max_data_bytes) {
      const std::string piece(bytes.substr(sent, max_data_bytes));
      ranks.send(0, encode(Kind::data, part, offsets.at(part), piece));
      offsets.at(part) += std::ssize(piece);
    }
  };
  const h5::GroupImage image = h5::build_image(offsets[hdf5_image], fill);
  if (std::ssize(image.bytes) != sizes[hdf5_image])
    throw std::logic_error("the size of " + name + " has changed");
  send_data(hdf5_image, image.bytes);
  if (csv_fits()) {
    for (const Part part : {ranks_csv, partners_csv}) send_data(part, csv.at(part));
  } else {
    CsvTables::format_cell(name, cell, table, send_data);
  }
  ranks.send(0, encode(Kind::cell_done, index, image.address));
}

}  // namespace

bool offer_to_share(RankGroup& ranks, const PooledRuns* pool) {
  ranks.send(0, encode(Kind::input_digest, pool ? digest_of(*pool) : 0));
  return Snapshot(ranks.receive().second).read<bool>();
}

void send_cells(RankGroup& ranks, const PooledRuns& pool, const VolatilityTable& table,
                ReductionOptions options, bool with_csv) {
  try {
    const std::vector<std::string> names = cell_names(pool.cells());
    const std::vector<int> owners = cell_owners(pool, ranks.size());
    options.is_selected = [&](std::size_t cell) { return owners[cell] == ranks.rank(); };
    options.progress = ProgressBar::Style::none;
    reduce_cells(pool, options, [&](std::size_t index, const CellStatistics& cell) {
      send_cell(ranks, index, names[index], cell, table, with_csv);
    });
  } catch (const std::exception& error) {
    const bool is_bad_input = dynamic_cast<const InputError*>(&error) != nullptr;
    ranks.send(0, encode(Kind::error, is_bad_input, current_exception_message()));
  }
}

}  // namespace mg::parallel
