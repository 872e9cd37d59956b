#include "analysis/analyze.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>

#include "analysis/output/analysis_file.hpp"
#include "analysis/output/csv_tables.hpp"
#include "analysis/output/diagnostics.hpp"
#include "analysis/parallel/cell_collector.hpp"
#include "analysis/parallel/cell_sender.hpp"
#include "analysis/parallel/task_farm.hpp"
#include "analysis/reduction.hpp"
#include "base/console.hpp"
#include "base/text.hpp"
#include "job/cli/command_line.hpp"
#include "job/parse/values.hpp"
#include "mg/limits.hpp"
#include "platform/cores.hpp"
#include "platform/launcher.hpp"
#include "platform/memory_limits.hpp"
#include "platform/watchdog_client.hpp"
#include "store/fs/user_file.hpp"
#include "store/results/attributes.hpp"

namespace mg {
namespace {

namespace fs = std::filesystem;

struct AnalysisOptions {
  std::vector<std::string> files;
  fs::path output;
  std::optional<fs::path> csv_folder;
  ReductionOptions reduction;
  bool quiet = false;
  bool ignore_source = false;
};

void check_output_path(const fs::path& target, const AnalysisOptions& options) {
  std::error_code missing;
  for (const std::string& file : options.files) {
    if (fs::equivalent(target, file, missing))
      throw InputError(fmt::format("{} is the input, and cannot be the output too", target.string()));
  }
  if (holds_results(target))
    throw InputError(fmt::format("{} holds results of mg_ensemble, which would be lost; name another output",
                                 target.string()));
  require_replaceable(target);
}

/// srun gives each task cores of its own. Otherwise the ranks of a machine share those that each can see.
int cores_per_rank(int ranks_on_machine) {
  const bool has_own_cores = environment_number("SLURM_CPUS_PER_TASK") > 0 && std::getenv("SLURM_STEP_ID");
  return has_own_cores ? available_cores() : std::max(1, available_cores() / ranks_on_machine);
}

int thread_count(const Setting& threads, int ranks_on_machine) {
  constexpr std::uint64_t max_threads = 4096;
  const auto asked =
      static_cast<double>(lower_case(threads.text) == "auto"
                              ? cores_per_rank(ranks_on_machine)
                              : threads.read([](auto& text) { return parse_count(text, 1, max_threads); }));
  // glibc reserves this much address space for each thread's heap, which counts against `ulimit -v`.
  constexpr double heap_bytes = 128 << 20;
  return static_cast<int>(std::clamp(memory_limits().process / (2 * heap_bytes), 1.0, asked));
}

AnalysisOptions parse_options(const CommandLine& line, int ranks_on_machine) {
  if (line.operands.empty()) throw InputError("name a results file, as in: mg_analyze results.h5");
  const auto setting = [&](std::string_view option) {
    return setting_or_default(analyze_program(), line.settings, option);
  };
  AnalysisOptions options{line.operands,
                          output_path(setting("output").text),
                          {},
                          {limits::partner_entries},
                          line.settings.contains("quiet"),
                          line.settings.contains("ignore-source")};
  if (lower_case(setting("partner-rows").text) != "all") {
    options.reduction.partner_rows = static_cast<std::int64_t>(
        setting("partner-rows").read([](auto& text) { return parse_count(text, 1, limits::runs); }));
  }
  options.reduction.threads = thread_count(setting("threads"), ranks_on_machine);
  if (!options.quiet)
    options.reduction.progress =
        stderr_reaches_terminal() ? ProgressBar::Style::bar : ProgressBar::Style::lines;
  if (line.settings.contains("csv")) options.csv_folder = setting("csv").text;
  return options;
}

void check_limits(const PooledRuns& pool, const AnalysisOptions& options) {
  std::int64_t runs = 0;
  for (std::size_t cell = 0; cell < pool.cells().size(); ++cell) {
    runs += pool.runs(cell);
    const Model& model = pool.cells()[cell];
    const std::int64_t ranks = 2 * model.histories(), max_rows = limits::partner_entries / ranks;
    if (pool.recorded_runs(cell) + pool.sampled_runs(cell) > 0 && model.records_k_ranks() &&
        std::min(options.reduction.partner_rows, ranks) > max_rows) {
      throw InputError(
          fmt::format("--partner-rows: at m = {} a row of f has {} entries, and the limit is {} rows",
                      model.memory, ranks, max_rows));
    }
  }
  if (runs == 0) {
    throw InputError(
        fmt::format("{0} is partial, and no finished run is in {0}.parts yet", options.files[0]));
  }
}

std::vector<std::string> input_warnings(const PooledRuns& pool) {
  std::vector<std::string> warnings;
  std::vector<std::string> partial_files;
  std::int64_t finished = 0, planned = 0;
  for (const PooledRuns::Input& input : pool.inputs()) {
    warnings.insert(warnings.end(), input.damage.begin(), input.damage.end());
    if (input.finished_units >= input.units) continue;
    partial_files.push_back(input.path);
    finished += input.finished_units;
    planned += input.units;
  }
  if (!partial_files.empty()) {
    warnings.push_back(fmt::format("{} {} partial: {} of {} runs are finished, and only those are analysed",
                                   abbreviated_list(partial_files), partial_files.size() > 1 ? "are" : "is",
                                   finished, planned));
  }
  if (pool.duplicate_runs() > 0)
    warnings.push_back(
        fmt::format("{} runs are in more than one file, and count once", pool.duplicate_runs()));
  return warnings;
}

std::vector<const Parameter*> parameter_columns(const PooledRuns& pool) {
  std::vector<const Parameter*> parameter_columns;
  for (const Parameter& parameter : parameters()) {
    if (parameter.is_core()) parameter_columns.push_back(&parameter);
  }
  std::ranges::copy(swept_parameters(pool.cells()), std::back_inserter(parameter_columns));
  return parameter_columns;
}

/// `ranks` is null for a single process.
void analyze(const AnalysisOptions& options, RankGroup* ranks) {
  const PooledRuns pool(options.files, options.ignore_source);
  check_output_path(options.output, options);
  if (options.csv_folder) {
    for (const fs::path& table : CsvTables::paths_in(*options.csv_folder)) check_output_path(table, options);
  }
  check_limits(pool, options);
  const std::vector<std::string> names = cell_names(pool.cells());
  const VolatilityTable table(pool.cells(), parameter_columns(pool));
  std::vector<std::string> warnings = input_warnings(pool);
  const bool is_shared = ranks && parallel::agree_to_share(*ranks, pool);
  if (ranks && !is_shared) {
    warn(analyze_program(),
         "the ranks do not all see the same runs, so rank 0 works alone. To use them all, put the "
         "files where every rank can read them, and wait until their jobs have stopped");
  }

  std::optional<CsvTables> tables;
  if (options.csv_folder) {
    std::error_code error;
    fs::create_directories(*options.csv_folder, error);
    if (error)
      throw InputError(
          fmt::format("--csv: cannot make the folder {}: {}", options.csv_folder->string(), error.message()));
    tables.emplace(*options.csv_folder, table);
  }
  AnalysisFile file(options.output, pool);
  std::vector<CellSummary> summaries;
  Diagnostics diagnostics;
  const auto add_report = [&](std::size_t index, CellReport report) {
    const Model& model = pool.cells()[index];
    summaries.push_back({names[index], model, pool.schedule(index), std::move(report.volatility)});
    diagnostics.add(names[index], model, report.findings);
  };
  ReductionOptions reduction = options.reduction;
  std::optional<parallel::CellCollector> others;
  if (is_shared) {
    others.emplace(*ranks, pool,
                   parallel::CellCollector::Output{file, tables ? &*tables : nullptr, names, add_report});
    reduction.is_selected = [&](std::size_t index) { return others->is_own(index); };
  }
  reduce_cells(pool, reduction, [&](std::size_t index, const CellStatistics& cell) {
    if (others) others->reserve_before(index);
    add_report(index, report_of(cell, table));
    if (tables) tables->add(names[index], cell);
    if (others) others->finish_before(index);
    file.add(names[index], cell);
  });
  if (others) others->finish_before(pool.cells().size());
  mark_minima(summaries, table);
  diagnostics.warn(warnings);
  file.finish(summaries, table, warnings);
  if (tables) tables->finish(summaries);

  if (!options.quiet) print(summary_table(summaries, table) + diagnostics.suggestion());
  for (const std::string& warning : warnings) warn(analyze_program(), warning);
}

int write_analysis(const AnalysisOptions& options, RankGroup* ranks) {
  try {
    analyze(options, ranks);
  } catch (const h5::Error& error) {  // the readers turn theirs into InputError
    throw std::runtime_error(fmt::format("cannot write {}: {}", options.output.string(), error.what()));
  }
  return exit_code::success;
}

/// The part of every rank but 0, which reports all errors.
void help_rank_0(const CommandLine& line, RankGroup& ranks) {
  std::optional<AnalysisOptions> options;
  std::optional<PooledRuns> pool;
  try {
    options = parse_options(line, ranks.ranks_on_machine());
    pool.emplace(options->files, options->ignore_source);
  } catch (const std::exception&) {
    pool.reset();  // rank 0 either meets the same error, or works alone
  }
  try {
    if (!parallel::offer_to_share(ranks, pool ? &*pool : nullptr) || !options || !pool) return;
    const VolatilityTable table(pool->cells(), parameter_columns(*pool));
    parallel::send_cells(ranks, *pool, table, options->reduction, options->csv_folder.has_value());
  } catch (const RankGroup::Closed&) {
    return;  // rank 0 has met an error
  }
}

int run_on_ranks(const CommandLine& line, RankGroup& ranks, const WatchdogClient& watchdog) {
  int code = exit_code::success;
  if (ranks.rank() > 0) {
    help_rank_0(line, ranks);
  } else {
    code = watchdog.report_exit_code(run_reporting_errors(analyze_program(), [&] {
      return write_analysis(parse_options(line, ranks.ranks_on_machine()), &ranks);
    }));
  }
  ranks.close(code);
  return code;
}

}  // namespace

int run_analysis(const std::vector<std::string>& arguments, const RankConnector& connect) {
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size is then an error with a message
  return run_reporting_errors(analyze_program(), [&] {
    const CommandLine line = parse_command_line(analyze_program(), arguments);
    const LaunchedCopy copy = launched_copy();
    if (line.settings.contains("help") || line.settings.contains("version")) {
      if (copy.number == 0) handle_help_and_version(analyze_program(), line);
      return exit_code::success;
    }
    const std::string output = setting_or_default(analyze_program(), line.settings, "output").text;
    const WatchdogClient watchdog;
    if (parallel::should_connect(output, copy)) {
      if (const std::unique_ptr<RankGroup> ranks = connect(arguments))
        return run_on_ranks(line, *ranks, watchdog);
    }
    return parallel::is_redundant(output, copy) ? exit_code::success
                                                : write_analysis(parse_options(line, 1), nullptr);
  });
}

}  // namespace mg
