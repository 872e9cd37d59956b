#include "store/results/attributes.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <cmath>

#include "base/version.hpp"
#include "job/parse/embedded_files.hpp"
#include "mg/error.hpp"
#include "model/own_game.hpp"
#include "store/checkpoint/parts_folder.hpp"
#include "store/format/declaration.hpp"
#include "store/format/schema.hpp"
#include "store/fs/user_file.hpp"
#include "store/results/stored_plans.hpp"

namespace mg {

void write_file_header(const h5::Group& root, const std::string& content, std::span<const Model> cells,
                       int format) {
  root.set("content", content);
  root.set("format_version", format);
  if (cells[0].own_game) root.set("declaration", declaration_of(cells));
  root.set("program_version", program_version);
  root.set("commit", program_commit);
  root.set("compiler", program_compiler);
}

Model read_game(const h5::Group& root) {
  const bool declared = root.get<int>("format_version") > 1 && root.has_text("declaration");
  return declared_model(declared ? root.text("declaration") : "");
}

std::optional<std::int64_t> user_block_size(const std::filesystem::path& path) {
  const PosixFile file(path, O_RDONLY);
  for (std::int64_t at = 0; at < file.size(); at = std::max<std::int64_t>(512, 2 * at)) {
    if (file.read(at, 4) == "\x89HDF") return at;
  }
  return std::nullopt;
}

h5::Group open_results(const std::filesystem::path& path) {
  const auto about = [&](const std::string& cause) { return path.string() + " " + cause; };
  try {
    std::error_code unreadable;
    if (std::filesystem::exists(path, unreadable) && !std::filesystem::is_regular_file(path))
      throw InputError(about("is not a file"));
    if (!user_block_size(path))
      throw DamagedFile(
          about(std::filesystem::is_empty(path) ? "is empty, not an HDF5 file" : "is not an HDF5 file"));
    h5::Group root = h5::Group::open_file(path);
    const std::string content =
        root.has_text("content") && root.has_attribute("format_version") ? root.text("content") : "";
    if (content == "analysis")
      throw InputError(about("is an analysis, the input of mg_plot, and not the results of mg_ensemble"));
    if (content != "results" && root.has_attribute("stream_version"))
      throw h5::Error("its attribute content is lost");
    if (content != "results") throw InputError(about("is an HDF5 file, but mg_ensemble did not write it"));
    require_known_format(path, root.get<std::int64_t>("format_version"));
    return root;
  } catch (const FileError& error) {
    throw InputError(error.what());
  } catch (const h5::Error& error) {
    throw DamagedFile(about(fmt::format("is truncated or damaged ({})", error.what())));
  }
}

bool holds_results(const std::filesystem::path& path) {
  try {
    std::error_code unreadable;
    return std::filesystem::exists(PartsFolder(follow_links(path)).manifest(), unreadable) ||
           (std::filesystem::is_regular_file(path, unreadable) &&
            h5::Group::open_file(path).text("content") == "results");
  } catch (const h5::Error&) {
    return false;
  }
}

void write_manifest(const h5::Group& root, const Manifest& manifest) {
  const Plan& plan = manifest.plan;
  root.set("stream_version", manifest.stream_version);
  root.set("job", with_embedded_files(manifest.job_text, plan.cells));
  root.set("command_line", manifest.command_line);
  root.set("start_time", manifest.start_time);
  root.set("ranks", manifest.ranks);
  root.set("seed", plan.seed);
  root.set("first_run", plan.first_run);
  root.set("runs", plan.runs);
  root.set("record_runs", plan.record_runs == Plan::all_runs ? -1 : plan.record_runs);
  root.set("transient", plan.schedule.transient);
  root.set("steps", plan.schedule.steps);
  root.set("record_steps", plan.schedule.record_steps);
  if (plan.schedule.samples > 0) {
    root.set("samples", plan.schedule.samples);
    root.set("sample_runs", plan.sample_runs == Plan::all_runs ? -1 : plan.sample_runs);
  }
  if (plan.schedule.record_from > 0) root.set("record_from", plan.schedule.record_from);
  write_goals(root, plan.goals);
  if (plan.grows_with_histories()) {
    root.set("transient_per_history", plan.transient_per_history);
    root.set("steps_per_history", plan.steps_per_history);
  }
}

Manifest read_manifest(const h5::Group& root) {
  const auto count = [&](const char* name) { return root.get<std::int64_t>(name); };
  // Unless the job has the option, an attribute of its name may be the user's.
  const std::string job(without_embedded_files(root.text("job")));
  const auto job_has = [&](std::string_view option) {
    return job.find(fmt::format("\n{} = ", option)) != std::string::npos;
  };
  const bool sampled = job_has("samples");
  Plan plan{{},
            root.get<std::uint64_t>("seed"),
            count("first_run"),
            count("runs"),
            count("record_runs") < 0 ? Plan::all_runs : count("record_runs"),
            {count("transient"), count("steps"), count("record_steps"), sampled ? count("samples") : 0}};
  if (job_has("sample-runs")) plan.sample_runs = count("sample_runs");
  // In a file of format 1, an attribute that a later format introduced is the user's.
  const auto has = [&](const char* name) { return count("format_version") > 1 && root.has_attribute(name); };
  if (has("settle_cap_per_history")) plan.goals = read_stored_goals(root, job);
  if (has("record_from")) plan.schedule.record_from = count("record_from");
  plan.schedule.needs_k_ranks = false;  // a stored recording is valid with or without K-ranks
  if (has("steps_per_history")) {
    plan.transient_per_history = count("transient_per_history");
    plan.steps_per_history = count("steps_per_history");
  }
  return {plan,
          job,
          root.text("command_line"),
          root.text("start_time"),
          root.get<int>("ranks"),
          root.get<int>("stream_version")};
}

void write_parameters(const h5::Group& cell, const Model& model) {
  if (model.own_game) cell.set("own_game", model.own_game->identity());
  for (const Parameter& parameter : parameters_of(model)) {
    const std::string name(parameter.name);
    const double value = parameter.get(model);
    if (parameter.is_text()) {
      cell.set(name, parameter.label(model));
    } else if (parameter.kind == Parameter::Kind::integer && !std::isnan(value)) {
      cell.set(name, static_cast<std::int64_t>(value));
    } else {
      cell.set(name, value);
    }
  }
}

void set_checked(const Parameter& parameter, Model& model, double value) {
  const bool absent = (!parameter.is_own() && same_value(value, parameter.get(Model{}))) ||
                      (parameter.name == "s" && value == 0);
  if (!absent && !parameter.range_error(value).empty())
    throw h5::Error(fmt::format("attribute {} is out of range", parameter.name));
  parameter.set(model, value);
}

Model read_parameters(const h5::Group& cell, Model game) {
  Model model = std::move(game);
  for (const Parameter& parameter : parameters_of(model)) {
    const std::string name(parameter.name);
    if (!parameter.is_core() && !cell.has_attribute(name)) continue;  // the file is older than the parameter
    const double value =
        parameter.is_text() ? parameter.value_of_label(model, cell.text(name)) : cell.get<double>(name);
    set_checked(parameter, model, value);
  }
  return model;
}

}  // namespace mg
