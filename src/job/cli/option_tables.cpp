// The options of mg_ensemble and mg_analyze. The parsers, --help, the man pages and bash completion all read
// them.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/program.hpp"
#include "job/parse/file_names.hpp"
#include "model/own_game.hpp"

namespace mg {
namespace {

std::string placeholder_of(const Parameter& parameter) {
  if (parameter.kind == Parameter::Kind::file) return std::string(file_list_placeholder);
  return fmt::format("{}{}", parameter.symbol, fmt::join(parameter.words, "|"));
}

Option option_for(const Parameter& parameter) {
  const bool basic = parameter.is_core() || parameter.name == "space" || parameter.name == "history" ||
                     parameter.name == "histories";
  std::string fallback = parameter.text(parameter.get(Model{}));
  if (parameter.name == "m") fallback = "1:12";
  if (parameter.name == "s") fallback = "2,3,4";
  return {basic ? "Game" : "Variants",
          std::string(parameter.option),
          parameter.is_core() ? parameter.name[0] : '\0',
          placeholder_of(parameter),
          fallback,
          std::string(parameter.help)};
}

// clang-format off
void add_help(std::vector<Option>& options) {
  options.insert(options.end(), {
      {"Information", "quiet", 'q', "", "", "print only warnings and errors"},
      {"Information", "help", 'h', "", "", "show this help"},
      {"Information", "version", 0, "", "", "show the version"}});
}

std::vector<Option> ensemble_options() {
  std::vector<Option> options;
  for (const Parameter& parameter : parameters()) options.push_back(option_for(parameter));
  options.insert(options.end(), {
      {"Game", "alpha", 0, "ALPHA", "", "in place of -N: N is the odd number nearest P/ALPHA"},
      {"Variants", "network", 0, "FILE", "", "all runs share this graph: an edge list, with agents numbered from 0"},
      {"Variants", "omega", 0, "FILE", "", "all runs share this table of s strategy numbers for each agent"},
      {"Ensemble", "runs", 0, "COUNT", "256", "runs of each cell"},
      {"Ensemble", "first-run", 0, "INDEX", "0", "number of the first run, for shards"},
      {"Ensemble", "seed", 0, "SEED", "1", "seed of the whole job"},
      {"Ensemble", "transient", 0, "COUNT", "10000", "steps discarded; 200P and 10000+200P grow with each cell's P = 2^m"},
      {"Ensemble", "steps", 0, "COUNT", "10000", "steps measured, in the same forms"},
      {"Ensemble", "settle", 0, "SHARE", "", "double each cell's transient and steps until sigma1 is this near its long-time limit, as in 1%"},
      {"Ensemble", "settle-cap", 0, "COUNT", "1e8", "the most steps, transient included, to which --settle lengthens a run; also as 50000P"},
      {"Ensemble", "target-error", 0, "SHARE", "", "play each cell until the relative error of sigma1 is below this, as in 0.2%, or --runs is reached"},
      {"Ensemble", "converge-on", 0, "COLUMN", "sigma1", "the per-run column that --settle and --target-error judge; COLUMN[2] is one entry of a wide column"},
      {"Ensemble", "record-runs", 0, "COUNT|all", "16", "record the runs numbered below this"},
      {"Ensemble", "record-steps", 0, "COUNT", "1000", "steps recorded in those runs; by default no more than --steps"},
      {"Ensemble", "samples", 0, "COUNT", "0", "record the crowds at this many random steps of each sampled run: n_K, or net crowds in the full space"},
      {"Ensemble", "sample-runs", 0, "COUNT|all", "all", "sample the runs numbered below this; a cap keeps a job with many runs small and fast"},
      {"Running", "config", 0, "FILE", "", "job file of 'option = value' lines; the command line wins"},
      {"Running", "output", 'o', "FILE", "results.h5", "results; an existing file is resumed or extended"},
      {"Running", "overwrite", 0, "", "", "delete an existing output, with all its finished runs, and start again"},
      {"Running", "time-limit", 0, "TIME", "", "stop after this many seconds, or [D-][HH:]MM:SS; under SLURM, by default just before the job's end"},
      {"Running", "checkpoint-every", 0, "TIME", "60", "how often finished runs are saved and unfinished ones checkpointed; a crash costs at most this"},
      {"Running", "simd", 0, "auto|avx512|avx2|sse4|neon|portable|plain", "auto", "instruction set, or the plain engine; all give the same bits"},
      {"Running", "skip-self-check", 0, "", "", "start an own game without the brief check that its runs survive a restart"},
      {"Replaying", "replay", 0, "RUN", "", "play this run of a results file again, with its steps recorded, into --output or replay.h5"},
      {"Replaying", "from", 0, "FILE", "", "that results file"},
      {"Replaying", "cell", 0, "NAME", "", "the run's cell, if the file has several"},
      {"Replaying", "window", 0, "FIRST:LAST", "", "record only these measured steps, which count from 0"},
      {"Information", "dry-run", 0, "", "", "estimate time, memory and file size, and play nothing"},
      {"Information", "self-check", 0, "", "", "play one run of each cell with and without restarts, compare them, and write no results"},
      {"Information", "status", 0, "", "", "show how much of the output's job is done"}});
  add_help(options);
  // --help prints a heading wherever the group changes, so each group must be in one piece.
  const auto variants = std::stable_partition(options.begin(), options.end(), [](const Option& option) { return option.group == "Game"; });
  std::stable_partition(variants, options.end(), [](const Option& option) { return option.group == "Variants"; });
  return options;
}

std::vector<Option> analyze_options() {
  std::vector<Option> options = {
      {"Output", "output", 'o', "FILE", "analysis.h5", "tables and plot data, for mg_plot"},
      {"Output", "csv", 0, "DIR", "", "also write volatility.csv, ranks.csv and partners.csv there"},
      {"Output", "partner-rows", 0, "COUNT|all", "1", "tabulate f(Q' | Q) for Q = 1 to COUNT"},
      {"Running", "ignore-source", 0, "", "", "pool files of one own game although mg_build built it from different sources"},
      {"Running", "threads", 0, "COUNT|auto", "auto", "by default all the cores that it is given; any count gives the same bits"}};
  add_help(options);
  return options;
}
// clang-format on

Program& the_ensemble_program() {
  static Program program{
      "mg_ensemble",
      "play an ensemble of Minority Games",
      "",
      "Plays every cell of a grid of games many times, on any number of MPI ranks or without mpirun, and "
      "writes the results to HDF5. Options of the game and its variants take lists (2,3,4) and inclusive "
      "ranges "
      "(first:last[:step]); a cell is one point of their product. The same command resumes a stopped job.",
      ensemble_options(),
      {{"mpirun -n 256 mg_ensemble --config jobs/paper.ini", "the paper's ensemble"},
       {"mg_ensemble -N 101 -m 2:10 -s 2 --runs 1000 -o savit.h5", "the Savit curve on one core"},
       {"mg_ensemble -m 2 -s 2 --theta 0:0.5:0.05 -o thermal.h5", "a sweep of thermal agents"},
       {"mg_ensemble --status -o savit.h5", "how far a job has come"}},
      "0 complete; 1 failure; 2 bad input; 75 stopped early, and the same command resumes the job."};
  return program;
}

/// A game that owns its whole step reads only some of the built-in parameters. The others keep one value, and
/// the help leaves them out.
void keep_options_of_simulation(Program& program, const Model& defaults) {
  const auto option = [&](std::string_view name) -> Option& {
    return *std::ranges::find(program.options, name, &Option::name);
  };
  for (const Parameter& parameter : parameters()) {
    const bool is_read = defaults.own_game->reads(parameter.name);
    if (!is_read || parameter.name == "space")
      option(parameter.option).default_value = parameter.text(parameter.get(defaults));
    option(parameter.option).is_hidden = !is_read;
  }
  for (const std::string_view name : {"network", "omega", "samples"}) option(name).is_hidden = true;
  option("alpha").is_hidden = !defaults.own_game->reads("N");
  std::erase_if(program.examples,
                [](const auto& example) { return example.first.find("--theta") != std::string::npos; });
}

}  // namespace

const Program& ensemble_program() { return the_ensemble_program(); }

void adopt_own_game(const Model& defaults) {
  Program& program = the_ensemble_program();
  const DeclaredGame& game = *defaults.own_game;
  auto place = std::ranges::find(program.options, "Variants", &Option::group) - program.options.begin();
  for (const Parameter& parameter : std::span(game.table).subspan(parameters().size())) {
    if (parameter.name == "settled" || parameter.name == "on_target")
      throw InputError(
          fmt::format("the parameter {} has the name of a cell's mark; choose another", parameter.name));
    if (program.find(parameter.option))
      throw InputError(
          fmt::format("the parameter {} has the name of an option; choose another", parameter.name));
    program.options.insert(program.options.begin() + place++,
                           {"This game", std::string(parameter.option), 0, placeholder_of(parameter),
                            parameter.text(parameter.get(defaults)), std::string(parameter.help)});
  }
  if (game.simulation) keep_options_of_simulation(program, defaults);
  program.examples.erase(program.examples.begin());  // the paper's job is of the basic game
  for (auto& [command, purpose] : program.examples) command.replace(0, program.name.size(), game.name);
  program.name = game.name;
  if (!game.summary.empty()) program.summary = game.summary;
  program.defaults = defaults;
}

const Program& analyze_program() {
  static const Program program{"mg_analyze",
                               "reduce the results of mg_ensemble",
                               "FILE...",
                               "Prints the volatility table, and writes ensemble statistics, rank "
                               "occupancies and f(Q' | Q) with their "
                               "errors over runs. Several files are pooled, and a run found in more than one "
                               "counts once. A job that is "
                               "running or stopped gives its finished runs.",
                               analyze_options(),
                               {{"mg_analyze results.h5 --csv tables", "analysis.h5 and three CSV tables"},
                                {"mg_analyze shard*.h5 -o pooled.h5", "pool the shards of a job array"}},
                               "0 done; 1 failure; 2 bad input."};
  return program;
}

}  // namespace mg
