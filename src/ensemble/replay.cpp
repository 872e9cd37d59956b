#include "ensemble/replay.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/quoted_name.hpp"
#include "base/text.hpp"
#include "ensemble/own_rule.hpp"
#include "job/memory.hpp"
#include "job/parse/values.hpp"
#include "mg/limits.hpp"
#include "model/own_game.hpp"
#include "store/archive.hpp"

namespace mg {
namespace {

constexpr std::array<std::string_view, 4> replay_options = {"replay", "from", "cell", "window"};

void refuse_other_options(const Settings& settings) {
  for (const auto& [name, setting] : settings) {
    const std::string& group = ensemble_program().find(name)->group;
    if (name == "config" || (group != "Replaying" && group != "Running" && group != "Information"))
      throw InputError(setting.place + ": it cannot go with --replay, which takes the job from the file");
  }
  if (!settings.contains("replay") || !settings.contains("from"))
    throw InputError("a replay needs --replay with the run's number, and --from with its results file");
}

Model chosen_cell(const Archive& source, const Settings& settings) {
  const std::vector<Model>& cells = source.manifest().plan.cells;
  const auto given = settings.find("cell");
  if (given == settings.end() && cells.size() == 1) return cells[0];
  const std::vector<std::string> names = cell_names(cells);
  for (std::size_t cell = 0; given != settings.end() && cell < cells.size(); ++cell) {
    if (given->second.text == names[cell] || given->second.text == source.stored_name(cells[cell]))
      return cells[cell];
  }
  throw InputError(
      fmt::format("--cell: name one of the {} cells of {}, such as {}; --status -o {} lists them",
                  cells.size(), source.path().string(), names[0], source.path().string()));
}

RunRange window_of(const Settings& settings, std::int64_t steps) {
  const auto given = settings.find("window");
  if (given == settings.end()) return {0, steps};
  return given->second.read([&](std::string_view text) {
    const std::size_t colon = text.find(':');
    if (colon == std::string_view::npos) throw InputError(quote_for_message(text) + " is not first:last");
    const auto first = parse_count(text.substr(0, colon), 0, steps - 1);
    const auto last = parse_count(text.substr(colon + 1), first, steps - 1);
    return RunRange{static_cast<std::int64_t>(first), static_cast<std::int64_t>(last) + 1};
  });
}

/// Returns the lines of a stored job that define the game, with the values of one cell.
std::string rules_of(const Model& cell, std::string_view job_text) {
  std::string text = fmt::format("agents = {}\n", cell.agents);
  while (!job_text.empty()) {
    const std::string_view line = take_line(job_text), option = line.substr(0, line.find(" = "));
    const auto table = parameters_of(cell);
    const auto parameter = std::ranges::find(table, option, &Parameter::option);
    if (option == "omega" || option == "network") text += fmt::format("{}\n", line);
    if (parameter == table.end() || option == "agents") continue;
    const std::string value = parameter->label(cell);
    text += fmt::format("{} = {}\n", option,
                        parameter->kind == Parameter::Kind::file ? quote_name(value) : value);
  }
  return text;
}

void require_room_for_window(Plan plan, const std::string& simd) {
  const MemoryLimits limits = memory_limits();
  const auto fits = [&](std::int64_t steps) {
    plan.schedule.record_steps = steps;
    // Leave room for the compressed recording, which rank 0 and then the reader hold as well.
    return steps <= limits::record_steps &&
           min_bytes_per_rank(plan, simd) <= 0.8 * std::min(limits.machine, limits.process);
  };
  const std::int64_t wanted = plan.schedule.record_steps;
  if (fits(wanted) || !fits(1)) return;  // if the game itself is too large, share_memory says so
  std::int64_t longest = 1;
  for (std::int64_t more = std::int64_t{1} << 40; more > 0; more /= 2)
    longest += fits(longest + more) ? more : 0;
  // Advise 5% less, since the free memory changes from one start to the next.
  throw InputError(
      fmt::format("--window: a recording of {} steps does not fit in memory; choose a window of at most {}",
                  wanted, longest - longest / 20));
}

std::vector<double> row_of(Archive& archive, const Model& cell, std::int64_t run) {
  std::vector<double> row;
  archive.read(cell, {run, run + 1}, [&](const RunBlock& block) { row = block.values; });
  return row;
}

}  // namespace

bool Replay::is_requested(const Settings& settings) {
  return std::ranges::any_of(replay_options,
                             [&](std::string_view option) { return settings.contains(option); });
}

Replay::Replay(const Settings& settings) {
  refuse_other_options(settings);
  read_execution_options(settings, job_);
  if (!settings.contains("output")) job_.output = "replay.h5";
  source_ = settings.at("from").text;
  if (std::error_code absent; std::filesystem::equivalent(source_, job_.output, absent))
    throw InputError(fmt::format("--output: {} is the file to replay from; name another", source_));

  Archive source(source_);
  if (source.manifest().stream_version != stream_version) {
    throw InputError(fmt::format("{} has stream_version {}, and this release gives a seed other bits",
                                 source_, source.manifest().stream_version));
  }
  Model cell = chosen_cell(source, settings);
  attach_own_rule<InputError>({&cell, 1}, source_, "replay it with the program that played it");
  const auto run = static_cast<std::int64_t>(
      settings.at("replay").read([](auto& text) { return parse_count(text, 0, 2 * limits::runs); }));
  const RunSet finished = source.finished(cell);
  if (!finished.missing_from({run, run + 1}).empty()) {
    throw InputError(fmt::format("--replay: the cell has no finished run {} in {}; it has {} from run {} on",
                                 run, source_, finished.size(), source.manifest().plan.first_run));
  }
  stored_ = row_of(source, cell, run);

  const Schedule played = source.plan_of(cell).schedule;
  const RunRange window = window_of(settings, played.steps);
  job_.plan = {.cells = {cell},
               .seed = source.manifest().plan.seed,
               .first_run = run,
               .runs = 1,
               .record_runs = has_recordings(cell) ? Plan::all_runs : 0,
               .schedule = {.transient = played.transient,
                            .steps = played.steps,
                            .record_steps = window.size(),
                            .record_from = window.first,
                            .needs_k_ranks = false}};
  require_room_for_window(job_.plan, job_.simd);
  job_.text = rules_of(cell, source.manifest().job_text) + ensemble_options_text(job_.plan);
  if (cell.has_k_ranks() && !cell.records_k_ranks())
    job_.warnings.push_back(fmt::format("above m = {} a replay records no K-ranks", limits::ranked_memory));
}

void Replay::require_stored_values() const {
  Archive output(job_.output);
  const Model& cell = job_.plan.cells[0];
  const std::vector<double> row = row_of(output, cell, job_.plan.first_run);
  for (const RunColumn& column : run_columns(cell)) {
    for (int at = column.offset; at < column.offset + column.width; ++at) {
      if (std::isnan(stored_[at]) || row[at] == stored_[at])
        continue;  // NaN: the run was stored before the column existed
      throw std::runtime_error(
          fmt::format("the replay in {} is not the stored run: {} is {}, but {} in {}. That file has been "
                      "edited, or its game's "
                      "rule has changed since",
                      job_.output.string(), column.name, row[at], stored_[at], source_));
    }
  }
}

}  // namespace mg
