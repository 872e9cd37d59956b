#include "store/results/stored_cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "base/quoted_name.hpp"
#include "store/results/attributes.hpp"
#include "store/results/grid_table.hpp"
#include "store/results/stored_files.hpp"

namespace mg {
namespace {

/// The value of an option in the stored job file.
std::optional<std::string> stored_setting(const Manifest& job, std::string_view option) {
  const std::string text = "\n" + job.job_text, prefix = fmt::format("\n{} = ", option);
  const std::size_t at = text.find(prefix);
  if (at == std::string::npos) return std::nullopt;
  return text.substr(at + prefix.size(), text.find('\n', at + 1) - at - prefix.size());
}

bool job_includes(const Manifest& job, const Model& model) {
  return std::ranges::all_of(parameters_of(model), [&](const Parameter& parameter) {
    const std::optional<std::string> values = stored_setting(job, parameter.option);
    if (!values) return parameter.is_core() || parameter.is_default(model);
    if (parameter.kind == Parameter::Kind::file)
      return values->find(quote_name(parameter.label(model))) != std::string::npos;
    return (" " + *values + ",").find(" " + parameter.text(parameter.get(model)) + ",") != std::string::npos;
  });
}

/// Reads the Ω table or the graph.
std::shared_ptr<const std::vector<std::int32_t>> read_table(const h5::Group& root, const Manifest& job,
                                                            const std::string& name) {
  if (!stored_setting(job, name)) return nullptr;  // a dataset of that name is then the user's
  const h5::Dataset table = root.dataset(name);
  return std::make_shared<std::vector<std::int32_t>>(table.read<std::int32_t>(0, table.shape().at(0)));
}

/// Returns nothing unless the name leads to a group that has a cell's attributes.
std::optional<Model> read_cell_model(const h5::Group& cells, const std::string& name, const Plan& plan,
                                     const Model& game) {
  if (cells.kind_of(name) != h5::Kind::group) return std::nullopt;
  const h5::Group group = cells.group(name);
  try {
    const Model model = read_parameters(group, game);
    if (std::ranges::count(plan.possible_schedules(model), group.get<std::int64_t>("steps"),
                           &Schedule::steps) > 0)
      return model;
  } catch (const h5::Error&) {
    // A group with runs and a cell's name is a damaged cell, not something that the user added.
    if (name.starts_with('N') && name.find("_m") != std::string::npos && group.has("seed") &&
        group.has("run"))
      throw;
  }
  return std::nullopt;
}

}  // namespace

std::vector<StoredCell> find_cells(const h5::Group& root, const Manifest& job, bool complete) {
  const Model game = with_stored_input_files(root, read_game(root));
  const std::vector<Model> grid = read_grid_table(root, game);
  std::unordered_map<std::string, std::size_t> rows;
  for (std::string& name : cell_names(grid)) rows.emplace(std::move(name), rows.size());

  const h5::Group cells = root.group("cells");
  const std::vector<std::string> names = cells.names(true);
  // An older file without /grid keeps all the names in one block. If the cache cannot hold that block, each
  // look-up reads it again.
  if (grid.empty() && names.size() > large_grid_threshold) root.enlarge_metadata_cache(256 * names.size());

  std::vector<StoredCell> found, renamed;
  for (const std::string& name : names) {
    if (const auto row = rows.find(name); row != rows.end()) {
      found.push_back({grid[row->second], name});
    } else if (const std::optional<Model> model = read_cell_model(cells, name, job.plan, game)) {
      const bool named = is_cell_name(name, *model), here = cells.is_hard_link(name);
      if (named && here) {
        found.push_back({*model, name});
      } else if ((named || here) && job_includes(job, *model)) {
        renamed.push_back({*model, name});
      }
    }
  }
  // If the user has copied a cell, the original sorts first and is the one that is kept.
  found.insert(found.end(), renamed.begin(), renamed.end());
  if (!complete) {
    for (const Model& model : grid) found.push_back({model, ""});
  }
  std::ranges::stable_sort(found, comes_before, &StoredCell::model);
  const auto is_copy = [](const StoredCell& a, const StoredCell& b) {
    return !comes_before(a.model, b.model);
  };
  found.erase(std::unique(found.begin(), found.end(), is_copy), found.end());

  const auto omega = read_table(root, job, "omega"), network = read_table(root, job, "network");
  for (StoredCell& cell : found) {
    cell.model.omega = omega;
    cell.model.network = network;
  }
  return found;
}

}  // namespace mg
