#include "store/results_writer.hpp"

#include <fcntl.h>

#include "measure/relaxation.hpp"
#include "model/own_game.hpp"
#include "model/random/streams.hpp"
#include "store/fs/posix_file.hpp"
#include "store/hdf5/dimension_scales.hpp"
#include "store/results/attributes.hpp"
#include "store/results/grid_table.hpp"
#include "store/results/results_layout.hpp"
#include "store/results/sampled_group.hpp"
#include "store/results/stored_files.hpp"
#include "store/results/stored_plans.hpp"
#include "store/results/user_additions.hpp"

namespace mg {
namespace {

class CellWriter {
 public:
  CellWriter(const h5::Group& cell, const Model& model, const Plan& plan)
      : first_run_(plan.first_run),
        end_run_(plan.run_range().end),
        pending_{{first_run_, first_run_}},
        cell_seed_(cell_seed(plan.seed, model)),
        columns_(run_columns(model)),
        arrays_(recorded_arrays(model, plan.schedule_of(model))),
        seeds_(cell.create_dataset("seed", h5::Type::uint64, {plan.runs},
                                   "seed of all the run's random streams")) {
    h5::DimensionScales axes(cell);
    axes.count("run", h5::Type::int64, plan.first_run, plan.runs, "number of the run");
    axes.attach(seeds_, {"run"});
    for (const RunColumn& column : columns_) {
      column_data_.push_back(
          cell.create_dataset(column.name, h5::Type::real, shape_of(column, plan.runs), column.description));
      std::vector<std::string> names = {"run"};
      if (column.width > 1)
        add_index_scale(axes, names.emplace_back(column.name == "p_histogram" ? "bin" : column.name + "_bin"),
                        column.width);
      axes.attach(column_data_.back(), names);
    }
    axes.finish();
    if (plan.recorded_runs() > 0) create_arrays(cell.create_group("recorded"), plan, plan.schedule_of(model));
    if (plan.sampled_runs() > 0)
      sampled_ = SampledGroup::create(cell, model, plan.schedule_of(model), plan.runs_by_sampling(true));
  }

  /// The blocks must come in the order of their runs.
  void write(const RunBlock& block) {
    if (sampled_) sampled_->write(block);
    const std::int64_t row = block.runs.first - first_run_;
    pending_.values.insert(pending_.values.end(), block.values.begin(), block.values.end());
    pending_.runs.end = block.runs.end;
    if (pending_.values.size() >= max_pending_values || block.runs.end == end_run_) write_columns();
    for (std::int64_t run = 0; run < std::ssize(block.recordings); ++run) {
      for (std::size_t index = 0; index < arrays_.size(); ++index) {
        const Tiles& tiles = tiles_of(block.recordings[run], index);
        if (tiles.empty())
          write_tiles(arrays_[index], array_data_.at(index), row + run, absent_tiles(arrays_[index]));
        write_tiles(arrays_[index], array_data_.at(index), row + run, tiles);
      }
    }
  }

 private:
  /// Each write has a fixed cost, so the rows of small blocks are collected first.
  static constexpr std::size_t max_pending_values = 1 << 16;

  void write_columns() {
    const std::int64_t row = pending_.runs.first - first_run_;
    std::vector<std::uint64_t> seeds(pending_.runs.size());
    for (std::int64_t run = 0; run < pending_.runs.size(); ++run)
      seeds[run] = seed_of_run(cell_seed_, pending_.runs.first + run);
    seeds_.write(row, seeds);
    for (std::size_t index = 0; index < columns_.size(); ++index)
      column_data_[index].write(row, pending_.column(columns_[index]));
    pending_.runs.first = pending_.runs.end;
    pending_.values.clear();
  }

  void create_arrays(const h5::Group& recorded, const Plan& plan, const Schedule& schedule) {
    h5::DimensionScales axes(recorded);
    axes.count("run", h5::Type::int64, plan.first_run, plan.recorded_runs(), "number of the recorded run");
    if (plan.schedule.record_from > 0)
      axes.count("step", h5::Type::int64, plan.schedule.record_from, plan.schedule.record_steps,
                 "steps since the transient");
    for (const RecordedArray& array : arrays_) {
      const h5::Dataset& dataset = array_data_.emplace_back(
          recorded.create_dataset(array.name, type_of(array), shape_of(array, plan.recorded_runs()),
                                  array.description, chunk_of(array)));
      attach_axes(axes, dataset, array);
    }
    if (std::ranges::count(arrays_, "relaxation", &RecordedArray::name) > 0)
      store_windows(recorded, axes, schedule);
    axes.finish();
  }

  static void store_windows(const h5::Group& recorded, h5::DimensionScales& axes, const Schedule& schedule) {
    const std::vector<std::int64_t> edges = relaxation_edges(schedule);
    axes.attach(
        recorded.store("window_start", std::vector(edges.begin(), edges.end() - 1), window_start_description),
        {"window"});
    axes.attach(
        recorded.store("window_end", std::vector(edges.begin() + 1, edges.end()), window_end_description),
        {"window"});
  }

  std::int64_t first_run_, end_run_;
  RunBlock pending_;  // rows that are not yet written
  std::uint64_t cell_seed_;
  std::vector<RunColumn> columns_;
  std::vector<RecordedArray> arrays_;
  h5::Dataset seeds_;
  std::vector<h5::Dataset> column_data_, array_data_;
  std::optional<SampledGroup> sampled_;
};

void write_omega(const h5::Group& root, const Model& model) {
  h5::DimensionScales axes(root);
  add_index_scale(axes, "agent", model.agents);
  add_index_scale(axes, "slot", model.strategies);
  axes.attach(root.store("omega", *model.omega, "the strategy numbers that all runs share",
                         {model.agents, model.strategies}),
              {"agent", "slot"});
  axes.finish();
}

void write_network(const h5::Group& root, const LinkList& links) {
  h5::DimensionScales axes(root);
  const std::int64_t count = std::ssize(links) / 2;
  add_index_scale(axes, "link", count);
  add_index_scale(axes, "end", 2);
  axes.attach(
      root.store("network", links, "the graph that all runs share: the two agents of each link", {count, 2}),
      {"link", "end"});
  axes.finish();
}

/// Returns the group for the cells.
h5::Group write_job(const h5::Group& root, const Manifest& manifest) {
  const std::vector<Model>& cells = manifest.plan.cells;
  write_file_header(root, "results", cells, format_for(manifest.plan));
  write_manifest(root, manifest);
  if (cells.at(0).omega) write_omega(root, cells[0]);
  if (cells[0].network) write_network(root, *cells[0].network);
  write_input_files(root, cells[0]);
  if (cells.size() > large_grid_threshold) write_grid_table(root, cells);
  return root.create_group("cells", cells_group_size(cells.size()));
}

h5::Group create_cell(const h5::Group& cells, const std::string& name, const Model& model, const Plan& plan) {
  h5::Group cell = cells.create_group(name);
  write_parameters(cell, model);
  cell.set("transient", plan.schedule_of(model).transient);
  cell.set("steps", plan.schedule_of(model).steps);
  if (const std::string names = names_of(series_of(model)); !names.empty()) cell.set("own_series", names);
  return cell;
}

}  // namespace

void write_stub(const std::filesystem::path& path, const Manifest& manifest) {
  const Plan& plan = manifest.plan;
  h5::Group root = h5::Group::create_file(path);
  {
    const h5::Group cells = write_job(root, manifest);
    // An older reader ignores /grid. It sees the first cells as a smaller job, which the parts folder
    // extends.
    const std::vector<std::string> names = cell_names(plan.cells);
    for (std::size_t cell = 0; cell < std::min(names.size(), large_grid_threshold); ++cell)
      create_cell(cells, names[cell], plan.cells[cell], plan);
  }
  root.set("complete", 0);
  root.set("end_time", "");
  root.set("note", std::string(stub_note));
  root.sync_and_close_file();
}

void write_results(const std::filesystem::path& path, Archive& archive, const ResultsReader* earlier,
                   const std::function<void()>& check_stop) {
  const Manifest& manifest = archive.manifest();
  const Plan& plan = manifest.plan;
  const std::int64_t user_block = earlier ? user_block_size(earlier->path()).value_or(0) : 0;
  h5::Group root = h5::Group::create_file(path, user_block);
  {
    const h5::Group cells = write_job(root, manifest);
    const std::vector<std::string> names = cell_names(plan.cells);
    for (std::size_t cell = 0; cell < names.size(); ++cell) {
      const Model& model = plan.cells[cell];
      const CellPlan decided = archive.plan_of(model);
      const Plan own = plan_for_cell(plan, decided);
      const h5::Group group = create_cell(cells, names[cell], model, own);
      write_decisions(group, plan, model, decided, [&](int doublings, std::int64_t runs) {
        return archive.judged_values(model, doublings, runs);
      });
      CellWriter writer(group, model, own);
      archive.read(model, own.run_range(), [&](const RunBlock& block) {
        check_stop();
        writer.write(block);
      });
    }
  }
  root.set("complete", 1);
  root.set("end_time", utc_timestamp());
  if (earlier) copy_user_additions(*earlier, root, plan, check_stop);
  root.sync_and_close_file();
  if (user_block == 0) return;
  PosixFile file(path, O_WRONLY);
  file.write(0, PosixFile(earlier->path(), O_RDONLY).read(0, user_block));
  file.sync_and_close();
}

}  // namespace mg
