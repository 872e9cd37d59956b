#include "store/results_writer.hpp"

#include <map>
#include <numeric>

#include "game/streams.hpp"
#include "store/attributes.hpp"
#include "store/results_layout.hpp"

namespace mg {
namespace {

/// A dimension scale that counts up from `first`, written in pieces because it can be very long.
template <class T>
h5::Dataset create_scale(const h5::Group& group, const std::string& name, std::int64_t first,
                         std::int64_t size, std::string_view description) {
  h5::Dataset scale = group.create_dataset(name, h5::type_of<T>, {size}, description);
  scale.make_scale(name);
  std::vector<T> numbers;
  for (std::int64_t done = 0; done < size; done += std::ssize(numbers)) {
    numbers.resize(std::min<std::int64_t>(size - done, 1 << 15));
    std::iota(numbers.begin(), numbers.end(), static_cast<T>(first + done));
    scale.write(done, numbers);
  }
  return scale;
}

class CellWriter {
 public:
  CellWriter(const h5::Group& cell, const Model& model, const Plan& plan)
      : first_run_(plan.first_run),
        cell_seed_(cell_seed(plan.seed, model)),
        width_(row_width(model)),
        columns_(run_columns(model)),
        arrays_(recorded_arrays(model, plan.schedule)),
        seeds_(cell.create_dataset("seed", h5::Type::uint64, {plan.runs},
                                   "seed of all the run's random streams")) {
    const h5::Dataset run =
        create_scale<std::int64_t>(cell, "run", plan.first_run, plan.runs, "number of the run");
    seeds_.attach_scale(0, run);
    for (const RunColumn& column : columns_) {
      column_data_.push_back(
          cell.create_dataset(column.name, h5::Type::real, shape_of(column, plan.runs), column.description));
      column_data_.back().attach_scale(0, run);
    }
    if (plan.recorded_runs() > 0) create_arrays(cell.create_group("recorded"), model, plan);
  }

  void write(const RunBlock& block) const {
    const std::int64_t row = block.runs.first - first_run_;
    std::vector<std::uint64_t> seeds(block.runs.size());
    for (std::int64_t run = 0; run < block.runs.size(); ++run)
      seeds[run] = seed_of_run(cell_seed_, block.runs.first + run);
    seeds_.write(row, seeds);

    std::vector<double> values;
    for (std::size_t index = 0; index < columns_.size(); ++index) {
      const RunColumn& column = columns_[index];
      values.resize(block.runs.size() * column.width);
      for (std::int64_t run = 0; run < block.runs.size(); ++run) {
        for (int i = 0; i < column.width; ++i)
          values[run * column.width + i] = block.values[run * width_ + column.offset + i];
      }
      column_data_[index].write(row, values);
    }
    for (std::int64_t run = 0; run < std::ssize(block.recordings); ++run) {
      for (std::size_t index = 0; index < arrays_.size(); ++index) {
        const Tiles& tiles = block.recordings[run].at(index);
        for (std::int64_t tile = 0; tile < std::ssize(tiles); ++tile) {
          array_data_.at(index).write_chunk(corner_of(arrays_[index], row + run, tile), tiles[tile]);
        }
      }
    }
  }

 private:
  void create_arrays(const h5::Group& recorded, const Model& model, const Plan& plan) {
    std::map<std::string_view, h5::Dataset> scales;
    scales.emplace("run", create_scale<std::int64_t>(recorded, "run", plan.first_run, plan.recorded_runs(),
                                                     "number of the recorded run"));
    scales.emplace("step", create_scale<std::int32_t>(recorded, "step", 0, plan.schedule.record_steps,
                                                      "steps since the transient"));
    if (model.has_k_ranks() && !occupancy_is_sparse(model)) {
      scales.emplace("rank", create_scale<std::int32_t>(recorded, "rank", 1, occupancy_columns(model),
                                                        "K: 1 has the best score"));
    }
    for (const RecordedArray& array : arrays_) {
      const h5::Dataset& dataset = array_data_.emplace_back(
          recorded.create_dataset(array.name, type_of(array), shape_of(array, plan.recorded_runs()),
                                  array.description, chunk_of(array)));
      unsigned axis = 0;
      for (const std::string_view name : {std::string_view("run"), array.rows.name, array.columns.name}) {
        if (scales.contains(name)) dataset.attach_scale(axis, scales.at(name));
        if (!name.empty()) dataset.label(axis++, std::string(name));
      }
    }
  }

  std::int64_t first_run_;
  std::uint64_t cell_seed_;
  int width_;
  std::vector<RunColumn> columns_;
  std::vector<RecordedArray> arrays_;
  h5::Dataset seeds_;
  std::vector<h5::Dataset> column_data_, array_data_;
};

void write_cells(const h5::Group& cells, const Plan& plan, const CellSource& source) {
  const std::vector<std::string> names = cell_names(plan.cells);
  for (std::size_t index = 0; index < names.size(); ++index) {
    const h5::Group cell = cells.create_group(names[index]);
    write_parameters(cell, plan.cells[index]);
    cell.set("transient", plan.schedule.transient);
    cell.set("steps", plan.schedule.steps);
    if (!source) continue;
    const CellWriter writer(cell, plan.cells[index], plan);
    source(plan.cells[index], [&](const RunBlock& block) { writer.write(block); });
  }
}

}  // namespace

void write_results(const std::filesystem::path& path, const Manifest& manifest, const CellSource& source) {
  h5::Group root = h5::Group::create_file(path);
  write_identity(root, "results");
  write_manifest(root, manifest);
  if (const Model& first = manifest.plan.cells.at(0); first.omega) {
    root.store("omega", *first.omega, "the strategy numbers that all runs share",
               {first.agents, first.strategies});
  }
  write_cells(root.create_group("cells"), manifest.plan, source);
  root.set("complete", source ? 1 : 0);
  root.set("end_time", source ? time_now() : "");
  if (!source)
    root.set("note",
             "The job has not ended. Its finished runs are in the .parts folder beside this file; mg_analyze "
             "reads them.");
  root.close();
}

}  // namespace mg
