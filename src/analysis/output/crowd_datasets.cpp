#include "analysis/output/crowd_datasets.hpp"

#include <bit>

#include "analysis/output/estimate_datasets.hpp"
#include "analysis/output/tables.hpp"

namespace mg {
namespace {

/// A longer row is stored in compressed chunks of this many ranks.
constexpr std::int64_t ranks_in_chunk = 4096;

/// Eq. 23 differs from rank to rank, and for s > 2 its last digits do not compress. Past this many ranks it
/// is rounded.
constexpr std::int64_t max_unrounded_ranks = 1 << 18;

/// To 24 bits, like a float but with the range of a double.
double rounded_to_seven_digits(double value) {
  constexpr std::uint64_t last_kept_bit = std::uint64_t{1} << 29;
  return std::bit_cast<double>((std::bit_cast<std::uint64_t>(value) + last_kept_bit / 2) & -last_kept_bit);
}

/// The dataset of a quantity by rank, or by row and rank; and that of its error, if it is measured.
class RankDataset {
 public:
  /// The field's estimate becomes the fill value.
  RankDataset(const h5::Group& group, const Field& field, const h5::Shape& shape) : shape_(shape) {
    h5::Shape chunk;
    if (shape.back() > ranks_in_chunk) {
      chunk.assign(shape.size(), 1);
      chunk.back() = ranks_in_chunk;
    }
    const std::string name(field.name);
    datasets_.push_back(group.create_dataset(name,
                                             field.kind == Field::count ? h5::Type::int64 : h5::Type::real,
                                             shape, field.description, chunk, field.estimate.value));
    if (field.kind == Field::measured) {
      datasets_.push_back(group.create_dataset(name + "_err", h5::Type::real, shape,
                                               "error over runs of " + name, chunk, field.estimate.error));
    }
  }

  void write(std::int64_t row, const RankColumn& column) const {
    const std::int64_t ranks = shape_.back(), length = std::min(ranks, ranks_in_chunk);
    std::vector<double> values(length), errors(length);
    for (std::int64_t first = 0; first < ranks; first += length) {
      if (ranks > ranks_in_chunk && !column.differs_from_fill(first, first + length)) continue;
      for (std::int64_t i = 0; i < length; ++i) {
        const Estimate estimate = column.at(first + i);
        values[i] = estimate.value;
        errors[i] = estimate.error;
      }
      const h5::Shape corner = shape_.size() == 1 ? h5::Shape{first} : h5::Shape{row, first};
      datasets_[0].write_along_last_axis(corner, values);
      if (datasets_.size() > 1) datasets_[1].write_along_last_axis(corner, errors);
    }
  }

  /// Closing flushes the last chunks, and so can fail.
  void close() {
    for (h5::Dataset& dataset : datasets_) dataset.close();
  }

 private:
  h5::Shape shape_;
  std::vector<h5::Dataset> datasets_;
};

/// In the reduced space at most N net crowds differ from 0. The zeros are written out wherever the full space
/// can have a profile too, so that the two have one length.
void store_net_crowd_profile(const h5::Group& group, const CellStatistics& cell) {
  const RunningMeans& profile = cell.net_crowd_profile;
  if (profile.count() == 0) return;
  const auto size = static_cast<std::int64_t>(profile.size());
  const std::int64_t length = cell.model().memory <= max_net_crowd_memory ? cell.model().histories() : size;
  store_estimates(
      group, "net_crowd_profile", {length}, "the sizes |d_R| of the net crowds, sorted downward at each step",
      [&](std::int64_t i) { return i < size ? profile[i] : mean_with_error(0, 0, profile.count()); });
}

}  // namespace

void store_crowds(const h5::Group& group, const CellStatistics& cell) {
  store_net_crowd_profile(group, cell);
  const std::int64_t ranks = cell.ranks();
  if (ranks == 0) return;
  const h5::Group table = group.create_group("ranks");
  for (RankColumn& column : rank_columns(cell)) {
    if (column.fill.name == "n_flat" && ranks > max_unrounded_ranks && cell.model().strategies > 2) {
      column.at = [exact = column.at](std::int64_t rank) {
        return Estimate{rounded_to_seven_digits(exact(rank).value)};
      };
    }
    RankDataset dataset(table, column.fill, {ranks});
    dataset.write(0, column);
    dataset.close();
  }

  const std::int64_t rows = ranks <= max_ranks_of_full_f ? ranks : cell.partner_rows();
  const Field fill{"f", Field::measured, cell.crowds.f(0, ranks - 1), "f(Q' | Q) by Q - 1 and Q' - 1"};
  RankDataset f(group, fill, {rows, ranks});
  for (std::int64_t row = 0; row < rows; ++row) {
    // A dataset has one fill value, and each row ends in a constant of its own.
    f.write(row, {fill, [&](std::int64_t partner) { return cell.crowds.f(row, partner); },
                  [&](std::int64_t first, std::int64_t) { return row > 0 || first < cell.model().agents; }});
  }
  f.close();
}

}  // namespace mg
