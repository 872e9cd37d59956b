#include "analysis/output/analysis_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <functional>
#include <numeric>

#include "analysis/output/axis_names.hpp"
#include "analysis/output/crowd_datasets.hpp"
#include "analysis/output/estimate_datasets.hpp"
#include "analysis/output/series_datasets.hpp"
#include "analysis/reduce/series.hpp"
#include "measure/relaxation.hpp"
#include "model/own_game.hpp"
#include "store/format/schema.hpp"
#include "store/hdf5/strings.hpp"
#include "store/results/attributes.hpp"

namespace mg {
namespace {

template <class Function>
auto column_of(const std::vector<CellSummary>& cells, Function value_of) {
  std::vector<std::decay_t<decltype(value_of(cells[0]))>> column(cells.size());
  std::ranges::transform(cells, column.begin(), value_of);
  return column;
}

/// Writes a dataset for each field.
void store_volatility(const h5::Group& group, const VolatilityTable& table,
                      const std::vector<CellSummary>& cells) {
  const h5::Shape shape{std::ssize(cells)};
  for (std::size_t index = 0; index < table.fields().size(); ++index) {
    const Field& field = table.fields()[index];
    if (field.kind == Field::measured) {
      store_estimates(group, std::string(field.name), shape, std::string(field.description),
                      [&](std::int64_t cell) { return cells[cell].volatility[index]; });
      if (table.is_observable(index)) group.dataset(std::string(field.name)).set("observable", 1);
      continue;
    }
    group
        .create_dataset(field.name, field.kind == Field::count ? h5::Type::int64 : h5::Type::real, shape,
                        field.description)
        .write(0, column_of(cells, [&](const CellSummary& cell) { return cell.volatility[index].value; }));
  }
}

void store_example(const h5::Group& group, const ExampleRun& example, const Model& model) {
  const std::int64_t ranks = 2 * model.histories();
  const auto store_by_step = [&](std::string_view name, const auto& values, std::string_view description) {
    if (!values.empty()) group.store(name, values, description, {std::ssize(values) / ranks, ranks});
  };
  group.set("run", example.run);
  group.store("attendance", example.attendance, "A at each step");
  store_by_step("occupancy", example.occupancy, "n_K by step and K - 1");
  store_by_step("scores", example.scores, "score by step and strategy number, before the step's payoff");
  store_by_step("scores_by_rank", example.scores_by_rank, "score by step and K - 1");
  if (!example.strategies.empty())
    group.store("strategies", example.strategies, "each agent's strategy numbers",
                {model.agents, model.strategies});
  if (!example.links.empty())
    group.store("links", example.links, "the two agents of each link", {std::ssize(example.links) / 2, 2});
  if (!example.followed.empty())
    group.store("followed", example.followed,
                "whose strategy each agent played at the first step; -1 if it sat out");
  if (!example.omega.empty()) {
    group.store("omega", example.omega, "Omega: the number of agents who hold the strategies R1, ..., Rs",
                h5::Shape(model.strategies, ranks));
  }
}

void store_own_series(const h5::Group& group, const ExampleRun& example, const Model& model) {
  group.set("run", example.run);
  const std::vector<RunColumn> series = series_of(model);
  for (std::size_t index = 0; index < series.size(); ++index) {
    const std::vector<double>& values = example.own_series[index];
    h5::Shape shape{std::ssize(values) / series[index].width};
    if (series[index].width > 1) shape.push_back(series[index].width);
    group.store(series[index].name, values, series[index].description, shape);
  }
}

void store_relaxation(const h5::Group& group, const CellStatistics& cell) {
  const std::vector<std::int64_t> edges = relaxation_edges(cell.schedule());
  group.set("runs", cell.relaxation.count());
  group.store("window_start", std::vector(edges.begin(), edges.end() - 1), window_start_description);
  group.store("window_end", std::vector(edges.begin() + 1, edges.end()), window_end_description);
  store_means(group, "sigma1", cell.relaxation,
              "mean over the recorded runs of the volatility in each window");
}

void store_parameter(const h5::Group& group, std::string_view name, const Parameter& parameter,
                     const std::vector<CellSummary>& cells) {
  const auto value_of = [&](const CellSummary& cell) { return parameter.get(cell.model); };
  if (parameter.is_text()) {
    const auto word_of = [&](const CellSummary& cell) { return parameter.label(cell.model); };
    return store_strings(group, name, column_of(cells, word_of), parameter.help);
  }
  const h5::Dataset dataset = group.create_dataset(
      name, parameter.is_core() ? h5::Type::int64 : h5::Type::real, {std::ssize(cells)}, parameter.help);
  dataset.write(0, column_of(cells, value_of));
  // Optional integers are stored as reals, so that NaN can mean "not set".
  if (parameter.kind == Parameter::Kind::integer && !parameter.is_core()) dataset.set("whole", 1);
}

/// Repeats the cells' attributes as columns, because reading them from 100,000 groups would take minutes.
void store_parameters(const h5::Group& group, const std::vector<CellSummary>& cells) {
  const Model& first = cells[0].model;
  for (const Parameter& parameter : parameters_of(first))
    store_parameter(group, parameter.name, parameter, cells);
  if (first.own_game)
    store_strings(group, "own_game", std::vector(cells.size(), first.own_game->identity()),
                  "name and version of the game");
  group.store("transient", column_of(cells, [](const CellSummary& cell) { return cell.schedule.transient; }),
              "steps discarded");
  group.store("steps", column_of(cells, [](const CellSummary& cell) { return cell.schedule.steps; }),
              "steps measured");
  store_strings(group, "rules",
                column_of(cells, [](const CellSummary& cell) { return seed_key(cell.model); }),
                "the parameters that affect the game");
  name_axes(group, "parameters");
}

}  // namespace

AnalysisFile::AnalysisFile(const std::filesystem::path& path, const PooledRuns& pool)
    : path_(path), draft_(path), root_(h5::Group::create_file(draft_.path())) {
  write_file_header(root_, "analysis", pool.cells(), format_for(pool.cells()));
  std::vector<std::string> files, jobs;
  bool complete = true;
  for (const PooledRuns::Input& input : pool.inputs()) {
    files.push_back(input.path);
    jobs.push_back(input.job_text);
    complete = complete && input.finished_units == input.units;
  }
  root_.set("complete", complete ? 1 : 0);
  const h5::Group sources = root_.create_group("sources", h5::GroupSize::large);
  store_strings(sources, "file", files, "the results that were analysed");
  store_strings(sources, "job", jobs, "the job of each, as a job file");
  root_.create_group("cells", cells_group_size(pool.cells().size()));
}

void AnalysisFile::store_cell(const h5::Group& group, const std::string& name, const CellStatistics& cell) {
  const Model& model = cell.model();
  write_parameters(group, model);
  group.set("transient", cell.schedule().transient);
  group.set("steps", cell.schedule().steps);
  group.set("rules", seed_key(model));
  if (cell.example && !cell.example->own_series.empty())
    store_own_series(group.create_group("own_series"), *cell.example, model);
  if (!owns_its_step(model)) group.store("run_sigma1", cell.first_sigma1, "sigma1 of the first runs");
  store_crowds(group, cell);
  if (cell.example && !owns_its_step(model)) {
    store_means(group, "success_histogram", cell.success_histogram,
                "share of the agents in each of 200 bins of the success rate, from 0 to 1");
    store_means(group, "crowd_variance_by_step", cell.crowd_variance_by_step,
                "Eq. 13 at each step from 0, averaged over the recorded runs");
    store_means(group, "a2_over_4_by_step", cell.a2_over_4_by_step,
                "A^2 / 4 at each step from 0, averaged over the recorded runs");
    store_means(group, "visits", cell.visits, "frequency of each history");
    store_means(group, "transitions", cell.transitions,
                "frequency of each history together with the winning option 0 or 1", 2);
    store_means(group, "attendance_histogram", cell.attendance,
                "frequency of A in bins of attendance_bin_width, from -N up");
    group.set("attendance_bin_width", attendance_bin_width(model));
    store_series(group.create_group("series"), cell.market, cell.schedule());
    store_example(group.create_group("example"), *cell.example, model);
  }
  if (cell.relaxation.count() > 0) store_relaxation(group.create_group("relaxation"), cell);
  for (const RunColumn& column : cell.columns()) {
    if (column.width == 1) continue;
    std::string free_name = column.name;  // a user-defined game may use a built-in name
    while (group.has(free_name) || group.has(free_name + "_err")) free_name += "_own";
    store_estimates(group, free_name, {column.width}, "mean over runs of: " + column.description,
                    [&](std::int64_t entry) { return cell.mean(column.name, static_cast<int>(entry)); });
  }
  name_axes(group, name);
}

void AnalysisFile::finish(const std::vector<CellSummary>& cells, const VolatilityTable& table,
                          const std::vector<std::string>& warnings) {
  {
    const h5::Group group = root_.create_group("volatility", h5::GroupSize::large);
    store_strings(group, "cell", column_of(cells, [](const CellSummary& cell) { return cell.name; }),
                  "name of the cell");
    for (const Parameter* parameter : table.parameter_columns())
      store_parameter(group, unique_column_name(table.fields(), parameter->name), *parameter, cells);
    store_volatility(group, table, cells);
    name_axes(group, "volatility");
  }
  store_parameters(root_.create_group("parameters", h5::GroupSize::large), cells);
  root_.set("warnings", fmt::to_string(fmt::join(warnings, "\n")));
  root_.sync_and_close_file();
  commit_file(draft_.path(), path_);
}

}  // namespace mg
