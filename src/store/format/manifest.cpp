#include "store/format/manifest.hpp"

#include <fmt/format.h>

#include <array>
#include <ctime>

#include "mg/error.hpp"
#include "model/input_file.hpp"
#include "store/format/declaration.hpp"
#include "store/format/record.hpp"
#include "store/format/schema.hpp"

namespace mg {

std::string encode_manifest(const Manifest& manifest) {
  const Plan& plan = manifest.plan;
  Snapshot out = start_record();
  for (const std::string* text : {&manifest.job_text, &manifest.command_line, &manifest.start_time})
    out.write(*text);
  out.write(manifest.ranks);
  out.write(plan.seed);
  for (const std::int64_t count : {plan.first_run, plan.runs, plan.record_runs, plan.schedule.transient,
                                   plan.schedule.steps, plan.schedule.record_steps}) {
    out.write(count);
  }
  // A reader of format 1 would not find the saved runs of a job with samples.
  const int format = std::max(plan.schedule.samples > 0 ? 2 : 1, format_for(plan));
  if (format > 1) out.write(declaration_of(plan.cells));
  out.write(plan.cells.at(0).omega ? *plan.cells[0].omega : OmegaTable{});
  // By name, so that a parameter that is left out, or added later, takes its default.
  std::vector<Parameter> in_use;
  std::ranges::copy_if(
      parameters_of(plan.cells[0]), std::back_inserter(in_use), [&](const Parameter& parameter) {
        return parameter.is_core() || !std::ranges::all_of(plan.cells, [&](const Model& cell) {
                 return parameter.is_default(cell);
               });
      });
  out.write<std::uint64_t>(in_use.size());
  for (const Parameter& parameter : in_use) {
    std::vector<double> values(plan.cells.size());
    std::ranges::transform(plan.cells, values.begin(),
                           [&](const Model& cell) { return parameter.get(cell); });
    out.write(parameter.name);
    out.write(values);
  }
  out.write(manifest.overwrites);
  out.write(plan.transient_per_history);
  out.write(plan.steps_per_history);
  out.write(plan.schedule.samples);
  out.write(plan.goals.settle);
  out.write(plan.goals.target_error);
  out.write(plan.goals.settle_cap);
  out.write(plan.schedule.record_from);
  out.write(plan.schedule.needs_k_ranks);
  out.write(plan.cells[0].network ? *plan.cells[0].network : LinkList{});
  out.write(plan.sample_runs);
  out.write(plan.goals.column);
  out.write<std::uint64_t>(input_files_of(plan.cells[0]).size());
  for (const InputFile& file : input_files_of(plan.cells[0])) {
    out.write(file.name());
    out.write(file.content());
  }
  return finish_record(std::move(out), 0, {}, format);
}

Manifest decode_manifest(std::string_view record) {
  Snapshot in(record);
  Manifest manifest;
  Plan& plan = manifest.plan;
  const auto header = in.read<RecordHeader>();
  manifest.stream_version = header.stream_version;
  for (std::string* text : {&manifest.job_text, &manifest.command_line, &manifest.start_time})
    *text = in.read<std::string>();
  manifest.ranks = in.read<int>();
  plan.seed = in.read<std::uint64_t>();
  for (std::int64_t* count : {&plan.first_run, &plan.runs, &plan.record_runs, &plan.schedule.transient,
                              &plan.schedule.steps, &plan.schedule.record_steps}) {
    *count = in.read<std::int64_t>();
  }
  Model blank = declared_model(header.format > 1 ? in.read<std::string>() : "");
  const auto known = parameters_of(blank);
  if (OmegaTable table = in.read<std::vector<std::int32_t>>(); !table.empty())
    blank.omega = std::make_shared<OmegaTable>(std::move(table));
  for (auto count = in.read<std::uint64_t>(); count > 0; --count) {
    const std::string name = in.read<std::string>();
    const auto parameter = std::ranges::find(known, name, &Parameter::name);
    if (parameter == known.end())
      throw InputError("the saved job has the parameter " + name + ", which needs a later release");
    const std::vector<double> values = in.read<std::vector<double>>();
    plan.cells.resize(values.size(), blank);
    for (std::size_t cell = 0; cell < values.size(); ++cell) parameter->set(plan.cells[cell], values[cell]);
  }
  manifest.overwrites = !in.at_end() && in.read<bool>();  // the first release did not write it
  if (in.at_end()) return manifest;
  plan.transient_per_history = in.read<std::int64_t>();
  plan.steps_per_history = in.read<std::int64_t>();
  plan.schedule.samples = in.read<std::int64_t>();
  in(plan.goals.settle, plan.goals.target_error, plan.goals.settle_cap);
  plan.schedule.record_from = in.read<std::int64_t>();
  plan.schedule.needs_k_ranks = in.read<bool>();
  if (LinkList links = in.at_end() ? LinkList{} : in.read<std::vector<std::int32_t>>(); !links.empty()) {
    const auto network = std::make_shared<const LinkList>(std::move(links));
    for (Model& cell : plan.cells) cell.network = network;
  }
  if (!in.at_end()) plan.sample_runs = in.read<std::int64_t>();
  if (in.at_end()) return manifest;
  in(plan.goals.column);
  InputFiles files;
  for (auto count = in.read<std::uint64_t>(); count > 0; --count) {
    const auto name = in.read<std::string>();
    files.emplace_back(name, in.read<std::string>());
  }
  const auto shared_files = distinct_input_files(files);
  for (Model& cell : plan.cells) cell.input_files = shared_files;
  return manifest;
}

void require_known_format(const std::filesystem::path& path, std::int64_t format) {
  if (format <= format_version) return;
  throw InputError(
      fmt::format("{} has format_version {}, and this release reads up to {}; use a newer mg_ensemble",
                  path.string(), format, format_version));
}

std::string utc_timestamp() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  std::array<char, 32> text{};
  return {text.data(), std::strftime(text.data(), text.size(), "%FT%TZ", gmtime_r(&now, &parts))};
}

}  // namespace mg
