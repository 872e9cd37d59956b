#include "job/job.hpp"

#include <fmt/format.h>

#include <map>

#include "base/text.hpp"
#include "engines/catalog.hpp"
#include "job/grid.hpp"
#include "job/parse/input_hints.hpp"
#include "job/parse/job_file.hpp"
#include "job/parse/values.hpp"
#include "measure/net_crowds.hpp"
#include "mg/limits.hpp"
#include "model/own_game.hpp"

namespace mg {
namespace {

/// Adds the job file's settings to those of the command line, which win.
FileSource merge_job_file(Settings& settings, Warnings& warnings) {
  const auto config = settings.find("config");
  if (config == settings.end()) return {};
  const std::filesystem::path path = config->second.text;
  FileSource files{path.parent_path()};
  Settings from_file =
      parse_job_file(config->second.read(read_job_file), path.string(), &warnings, &files.embedded);
  for (const auto& [option, given] : from_file) {
    if (!settings.contains(option)) files.job_file_options.insert(option);
  }
  settings.merge(from_file);
  return files;
}

Setting setting(const Settings& settings, std::string_view option) {
  return setting_or_default(ensemble_program(), settings, option);
}

/// The fewest and the most measured steps that any cell has.
std::ranges::minmax_result<std::int64_t> range_of_steps(const Plan& plan) {
  const auto [shortest, longest] = std::ranges::minmax_element(plan.cells, {}, &Model::histories);
  return {plan.steps().in(*shortest), plan.steps().in(*longest)};
}

StepCount read_steps(const Setting& given, std::int64_t lowest, std::span<const Model> cells) {
  return given.read([&](auto& text) {
    const StepCount steps = parse_step_count(text, lowest);
    const Model& largest = *std::ranges::max_element(cells, {}, &Model::histories);
    if (steps.in(largest) <= limits::steps) return steps;
    throw InputError(fmt::format("{} is too large at m = {}; the limit is {} steps", quote_for_message(text),
                                 largest.memory, limits::steps));
  });
}

Plan read_ensemble(const Settings& settings, std::vector<Model> cells) {
  const auto count = [&](std::string_view option, std::int64_t lowest, std::int64_t highest) {
    return static_cast<std::int64_t>(
        setting(settings, option).read([&](auto& text) { return parse_count(text, lowest, highest); }));
  };
  Plan plan;
  plan.cells = std::move(cells);
  plan.seed = setting(settings, "seed").read([](auto& text) { return parse_count(text, 0, UINT64_MAX); });
  plan.runs = count("runs", 1, limits::runs);
  plan.first_run = count("first-run", 0, limits::runs);
  const auto cap = [&](std::string_view option) {
    return lower_case(setting(settings, option).text) == "all" ? Plan::all_runs
                                                               : count(option, 0, 2 * limits::runs);
  };
  plan.record_runs = cap("record-runs");
  if (!has_recordings(plan.cells[0])) plan.record_runs = 0;
  Schedule& schedule = plan.schedule;
  const StepCount transient = read_steps(setting(settings, "transient"), 0, plan.cells);
  const StepCount steps = read_steps(setting(settings, "steps"), 1, plan.cells);
  schedule.transient = transient.fixed;
  schedule.steps = steps.fixed;
  plan.transient_per_history = transient.per_history;
  plan.steps_per_history = steps.per_history;
  const std::int64_t most_steps = range_of_steps(plan).max;
  schedule.record_steps = count("record-steps", 1, limits::record_steps);
  // The command line wins over a job file, so a trial with fewer --steps also records fewer.
  const bool is_overridden = setting(settings, "steps").place == "--steps" &&
                             setting(settings, "record-steps").place != "--record-steps";
  if (schedule.record_steps > most_steps && settings.contains("record-steps") && !is_overridden) {
    throw InputError(
        fmt::format("{}: {} is more than the {} measured steps; lower --record-steps or raise --steps",
                    setting(settings, "record-steps").place, schedule.record_steps, most_steps));
  }
  schedule.record_steps = std::min(schedule.record_steps, most_steps);
  schedule.samples = count("samples", 0, limits::record_steps);
  if (const std::int64_t sample_runs = cap("sample-runs"); schedule.samples > 0)
    plan.sample_runs = sample_runs;
  plan.goals = read_goals(settings, plan.cells);
  if (plan.goals.target_error > 0 && plan.first_run > 0) {
    throw InputError(fmt::format(
        "{}: it cannot go with --first-run, since a shard does not see the error of all the runs. Play one "
        "job on more ranks, split the grid by cells, or give each shard its --runs and --target-error none",
        setting(settings, "target-error").place));
  }
  return plan;
}

void warn_of_useless_samples(const Settings& settings, Job& job) {
  if (job.plan.schedule.samples == 0) return;
  if (job.plan.sampled_runs() == 0) {
    job.warnings.push_back(
        fmt::format("{}: samples have no effect, because only the runs numbered below {} are sampled, and "
                    "this job starts at run {}. Raise --sample-runs to take samples",
                    setting(settings, "samples").place, job.plan.sample_runs, job.plan.first_run));
    return;
  }
  std::map<std::string, std::size_t> cells_by_reason;
  for (const Model& cell : job.plan.cells) ++cells_by_reason[why_samples_lack_crowds(cell)];
  cells_by_reason.erase("");
  for (const auto& [reason, cells] : cells_by_reason) {
    const bool in_all = cells == job.plan.cells.size();
    job.warnings.push_back(fmt::format(
        "{}: samples have no effect on the analysis{}, because {}. They hold only A and the history{}",
        setting(settings, "samples").place,
        in_all ? "" : fmt::format(" of {} of the {} cells", cells, job.plan.cells.size()), reason,
        in_all ? ", so the option can be left out" : " there"));
  }
}

}  // namespace

std::string ensemble_options_text(const Plan& plan) {
  return fmt::format(
      "runs = {}\nfirst-run = {}\nseed = {}\ntransient = {}\nsteps = {}\nrecord-runs = {}\nrecord-steps = "
      "{}\n",
      plan.runs, plan.first_run, plan.seed, plan.transient().text(), plan.steps().text(),
      plan.record_runs_text(), plan.schedule.record_steps);
}

Job resolve_job(Settings settings) {
  Job job;
  const FileSource files = merge_job_file(settings, job.warnings);
  read_execution_options(settings, job);
  // --status takes the job from the output, so it does not ask for the game's files.
  if (job.status && !missing_file_option(settings).empty()) return job;

  Grid grid = build_grid(settings, files);
  job.notes = std::move(grid.notes);
  job.warnings.insert(job.warnings.end(), grid.warnings.begin(), grid.warnings.end());
  job.plan = read_ensemble(settings, std::move(grid.cells));
  if (const std::string warning = warning_about_steps(range_of_steps(job.plan).min); !warning.empty())
    job.warnings.push_back(fmt::format("{}: {}", setting(settings, "steps").place, warning));
  warn_of_useless_samples(settings, job);
  job.text = grid.text + ensemble_options_text(job.plan);
  if (job.plan.schedule.samples > 0) job.text += fmt::format("samples = {}\n", job.plan.schedule.samples);
  if (job.plan.sample_runs != Plan::all_runs)
    job.text += fmt::format("sample-runs = {}\n", job.plan.sample_runs);
  if (settings.contains("sample-runs") && !settings.contains("samples")) {
    job.warnings.push_back(
        fmt::format("{}: it has no effect without --samples; add --samples 32 to take samples",
                    setting(settings, "sample-runs").place));
  }
  job.text += job.plan.goals.text();
  for (const Model& cell : job.plan.cells)
    validate(cell, job.plan.longest_schedule(cell), job.plan.recorded_runs() > 0);
  return job;
}

void read_execution_options(const Settings& settings, Job& job) {
  const auto flag = [&](std::string_view option) {
    return settings.contains(option) && setting(settings, option).read(parse_flag);
  };
  job.output = setting(settings, "output").text;
  if (settings.contains("time-limit")) job.time_limit = setting(settings, "time-limit").read(parse_duration);
  job.checkpoint_every = setting(settings, "checkpoint-every").read(parse_duration);
  job.simd = lower_case(setting(settings, "simd").text);
  require_instruction_set(job.simd);
  job.overwrite = flag("overwrite");
  job.dry_run = flag("dry-run");
  job.status = flag("status");
  job.quiet = flag("quiet");
  job.self_check = flag("self-check");
  job.skip_self_check = flag("skip-self-check");
  if (job.self_check && (job.skip_self_check || job.status || job.dry_run))
    throw InputError("--self-check cannot go with --skip-self-check, --status or --dry-run");
  if (job.status && (job.dry_run || job.overwrite)) {
    throw InputError("--status only looks at the output; it cannot go with --dry-run or --overwrite");
  }
}

}  // namespace mg
