#include "store/results/results_reader.hpp"

#include <fmt/format.h>

#include "mg/error.hpp"
#include "mg/limits.hpp"
#include "store/fs/user_file.hpp"
#include "store/results/attributes.hpp"
#include "store/results/results_layout.hpp"
#include "store/results/sampled_group.hpp"
#include "store/results/stored_cells.hpp"
#include "store/results/stored_plans.hpp"

namespace mg {
namespace {

bool is_run_column(const h5::Group& cell, const std::string& name) {
  return cell.kind_of(name) == h5::Kind::dataset && cell.dataset(name).has_attribute("description");
}

class CellReader {
 public:
  CellReader(const h5::Group& cell, const Model& model, const Plan& plan)
      : plan_(plan), columns_(run_columns(model)), arrays_(recorded_arrays(model, plan.schedule_of(model))) {
    for (const RunColumn& column : columns_) {
      // A file from before a column was introduced lacks it, or has a dataset of the user's under that name.
      const bool stored =
          cell.has(column.name) && (is_format_1_column(column.name) || is_run_column(cell, column.name));
      if (stored)
        column_data_.emplace_back(column, open_with_shape(cell, column.name, shape_of(column, plan.runs)));
    }
    if (plan.sampled_runs() > 0)
      sampled_ = SampledGroup::open(cell, model, plan.schedule_of(model), plan.runs_by_sampling(true));
    if (plan.recorded_runs() == 0) return;
    const h5::Group recorded = cell.group("recorded");
    for (const RecordedArray& array : arrays_) {
      const std::string name(array.name);
      std::optional<h5::Dataset>& dataset = array_data_.emplace_back();
      const h5::Shape shape = shape_of(array, plan.recorded_runs());
      const bool absent = array.may_be_absent && !(recorded.has(name) && is_run_column(recorded, name) &&
                                                   recorded.dataset(name).shape() == shape);
      if (!absent) dataset = open_with_shape(recorded, name, shape);
      can_copy_chunks_.push_back(dataset && dataset->has_chunks(type_of(array), chunk_of(array)));
    }
  }

  /// Reads the first of these runs, up to a few megabytes.
  RunBlock read(RunRange runs) const {
    RunBlock block{runs.within({runs.first, runs.first + 8192})};
    const std::int64_t row = runs.first - plan_.first_run;
    const RunRange recorded = block.runs.within(plan_.runs_by_recording(true));
    for (std::int64_t run = 0; run < std::min<std::int64_t>(recorded.size(), 64) && block.bytes() < 1 << 20;
         ++run) {
      PackedRecording& recording = block.recordings.emplace_back();
      for (std::size_t array = 0; array < arrays_.size(); ++array)
        recording.push_back(read_tiles(array, row + run));
    }
    if (recorded.size() > 0) block.runs.end = runs.first + std::ssize(block.recordings);
    if (sampled_) sampled_->read(block);
    block.recordings.resize(std::min(block.runs.size(), std::ssize(block.recordings)));

    block.values.assign(block.runs.size() * row_width(columns_), not_applicable);
    for (const auto& [column, dataset] : column_data_)
      block.set_column(column, dataset.read<double>(row, block.runs.size()));
    return block;
  }

 private:
  Tiles read_tiles(std::size_t index, std::int64_t row) const {
    const std::optional<h5::Dataset>& stored = array_data_[index];
    if (!stored) return {};
    const RecordedArray& array = arrays_[index];
    const h5::Dataset& dataset = *stored;
    if (can_copy_chunks_[index]) {
      if (Tiles tiles = stored_tiles(array, dataset, row); !tiles.empty()) return tiles;
    }
    // A tool such as h5repack has changed the chunks, so they cannot be copied as they are.
    return array.is_real() ? pack_tiles<double>(array, dataset.read<double>(row, 1))
                           : pack_tiles<std::int32_t>(array, dataset.read<std::int32_t>(row, 1));
  }

  Plan plan_;
  std::vector<RunColumn> columns_;
  std::vector<RecordedArray> arrays_;
  std::vector<std::pair<RunColumn, h5::Dataset>> column_data_;
  std::vector<std::optional<h5::Dataset>> array_data_;  // nothing where the file is older than the array
  std::vector<bool> can_copy_chunks_;
  std::optional<SampledGroup> sampled_;
};

}  // namespace

ResultsReader::ResultsReader(const std::filesystem::path& path)
    : path_(path), stamp_(file_fingerprint(path)), root_(open_results(path_)) {
  try {
    manifest_ = read_manifest(root());
    complete_ = root().get<int>("complete") != 0;
    Plan& plan = manifest_.plan;
    if (plan.runs < 1 || plan.first_run < 0 || std::max(plan.runs, plan.first_run) > limits::runs)
      throw h5::Error("its runs are out of range");
    std::map<std::string, std::string> names;
    for (auto& [model, name] : find_cells(root(), manifest_, complete_)) {
      validate(model, plan.schedule_of(model), plan.recorded_runs() > 0);
      if (complete_ && plan.goals.any())
        decided_[cell_key(model)] = read_decisions(root().group("cells/" + name), plan, model);
      if (!name.empty()) names.emplace(cell_key(model), std::move(name));
      plan.cells.push_back(std::move(model));
    }
    if (plan.cells.empty()) throw h5::Error("it has no cells");
    names_ = std::make_shared<decltype(names)>(std::move(names));
  } catch (const std::runtime_error& error) {
    throw_damaged(error);
  }
  if (!complete_) close();  // it has no runs to read
}

std::string ResultsReader::name_of(const Model& cell) const {
  const auto found = names_->find(cell_key(cell));
  return found == names_->end() ? "" : found->second;
}

CellPlan ResultsReader::plan_of(const Model& cell) const {
  const auto found = decided_.empty() ? decided_.end() : decided_.find(cell_key(cell));
  return found == decided_.end() ? initial_cell_plan(manifest_.plan, cell) : found->second;
}

RunRange ResultsReader::runs_of(const Model& cell, const Schedule& schedule) const {
  if (!complete_ || !names_->contains(cell_key(cell))) return {};
  const Plan own = plan_for_cell(manifest_.plan, plan_of(cell));
  const bool same_steps =
      own.schedule.transient == schedule.transient && own.schedule.steps == schedule.steps;
  return same_steps ? own.run_range() : RunRange{};
}

std::vector<double> ResultsReader::pilot_of(const Model& cell, int doublings) const {
  if (!decided_.contains(cell_key(cell))) return {};
  try {
    return read_pilot(root().group("cells/" + name_of(cell)), manifest_.plan.goals, doublings);
  } catch (const h5::Error& error) {
    throw_damaged(error);
  }
}

const h5::Group& ResultsReader::root() const {
  return root_ ? *root_ : root_.emplace(h5::Group::open_file(path_));
}

bool ResultsReader::is_unchanged() const { return file_fingerprint(path_) == stamp_; }

void ResultsReader::release_memory(const ResultsReader* same_grid) {
  manifest_.release_memory();
  if (same_grid && *same_grid->names_ == *names_) names_ = same_grid->names_;
}

void ResultsReader::read(const Model& model, RunRange runs, const BlockVisitor& visit) const {
  std::optional<CellReader> cell;
  while (runs.size() > 0) {
    RunBlock block;
    try {
      if (!cell)
        cell.emplace(root().group("cells/" + name_of(model)), model,
                     plan_for_cell(manifest_.plan, plan_of(model)));
      block = cell->read(runs);
    } catch (const h5::Error& error) {
      throw_damaged(error);
    }
    visit(block);
    runs.first = block.runs.end;
  }
}

void ResultsReader::throw_damaged(const std::exception& cause) const {
  throw DamagedFile(fmt::format("{} is damaged ({})", path_, cause.what()));
}

}  // namespace mg
