#include "store/results/grid_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "mg/constants.hpp"
#include "mg/limits.hpp"
#include "model/input_file.hpp"
#include "store/hdf5/dimension_scales.hpp"
#include "store/results/attributes.hpp"

namespace mg {

bool has_grid_table(const h5::Group& root) { return root.has_attribute("grid_cells") && root.has("grid"); }

void write_grid_table(const h5::Group& root, std::span<const Model> cells) {
  const std::int64_t size = std::ssize(cells);
  root.set("grid_cells", size);
  const h5::Group grid = root.create_group("grid");
  write_parameters(grid, cells[0]);
  h5::DimensionScales axes(grid);
  axes.count("cell", h5::Type::int32, 0, size, "counts the cells from 0");
  std::vector<double> values(size);
  for (const Parameter& parameter : parameters_of(cells[0])) {
    std::ranges::transform(cells, values.begin(), [&](const Model& cell) { return parameter.get(cell); });
    if (!parameter.is_core() &&
        std::ranges::all_of(values, [&](double value) { return same_value(value, values[0]); }))
      continue;
    // Like a word, a file is stored as its position in a list of names.
    std::vector<std::string_view> labels = parameter.words;
    if (parameter.kind == Parameter::Kind::file) {
      const auto files = input_files_of(cells[0]);
      for (const InputFile& file : files) labels.emplace_back(file.name());
      for (double& value : values)
        value = static_cast<double>(find_input_file(cells[0], value) - files.data());
    }
    const std::string description = labels.empty()
                                        ? std::string(parameter.help)
                                        : fmt::format("counts from 0 through {}", fmt::join(labels, ", "));
    h5::Dataset column = grid.create_dataset(parameter.name, h5::Type::real, {size}, description, {size});
    column.write(0, values);
    axes.attach(column, {"cell"});
    column.close();
  }
  axes.finish();
}

std::vector<Model> read_grid_table(const h5::Group& root, const Model& game) {
  if (!has_grid_table(root)) return {};
  const h5::Group grid = root.group("grid");
  const auto size = root.get<std::int64_t>("grid_cells");
  if (size < 1 || size > limits::cells) throw h5::Error("attribute grid_cells is out of range");
  std::vector<Model> cells(size, read_parameters(grid, game));
  for (const Parameter& parameter : parameters_of(cells[0])) {
    const std::string name(parameter.name);
    if (!grid.has(name)) continue;
    std::vector<double> values = grid.dataset(name).read<double>(0, size);
    if (parameter.kind == Parameter::Kind::file) {
      const auto files = input_files_of(game);
      for (double& value : values) {
        const bool is_position = value >= 0 && value < static_cast<double>(files.size());
        value = is_position ? files[static_cast<std::size_t>(value)].digest() : not_applicable;
      }
    }
    for (std::int64_t cell = 0; cell < size; ++cell) set_checked(parameter, cells[cell], values.at(cell));
  }
  return cells;
}

}  // namespace mg
