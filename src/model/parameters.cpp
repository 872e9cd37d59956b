#include "model/parameters.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <type_traits>
#include <utility>

#include "mg/constants.hpp"
#include "mg/error.hpp"
#include "mg/limits.hpp"
#include "model/input_file.hpp"
#include "model/own_game.hpp"
#include "model/random/streams.hpp"

namespace mg {
namespace {

template <class T>
double to_number(const T& value) {
  return static_cast<double>(value);
}

template <class T>
double to_number(const std::optional<T>& value) {
  return value ? to_number(*value) : not_applicable;
}

template <class T>
void from_number(T& target, double value) {
  target = static_cast<T>(static_cast<std::conditional_t<std::is_enum_v<T>, int, T>>(value));
}

template <class T>
void from_number(std::optional<T>& target, double value) {
  target = std::isnan(value) ? std::nullopt : std::optional(static_cast<T>(value));
}

template <auto member>
constexpr Parameter::Access field = {[](const Model& model) { return to_number(model.*member); },
                                     [](Model& model, double value) { from_number(model.*member, value); }};

constexpr Parameter::Access history_count = {field<&Model::history_count>.get,
                                             [](Model& model, double value) {
                                               from_number(model.history_count, value);
                                               if (model.history_count)
                                                 model.memory = bits_for_histories(*model.history_count);
                                             }};

bool if_thermal(const Model& model) { return model.is_thermal(); }
bool if_on_network(const Model& model) { return model.is_on_network(); }
bool if_own_level(const Model& model) { return model.has_own_level(); }
bool if_no_power_of_two(const Model& model) { return model.histories() != std::int64_t{1} << model.memory; }

std::string key(const Model& model, bool only_with_effect) {
  std::string text;
  for (const Parameter& parameter : parameters_of(model)) {
    if (!parameter.is_core() && parameter.is_default(model)) continue;
    if (only_with_effect && parameter.has_effect && !parameter.has_effect(model)) continue;
    text +=
        fmt::format("{}{}={}", text.empty() ? "" : " ", parameter.name, parameter.text(parameter.get(model)));
  }
  if (model.omega) text += fmt::format(" omega={:016x}", digest_of(*model.omega));
  if (model.network) text += fmt::format(" network={:016x}", digest_of(*model.network));
  if (model.own_game) text += " own_game=" + model.own_game->identity();
  return text;
}

const Parameter& parameter_named(const Model& model, std::string_view name) {
  const auto table = parameters_of(model);
  const auto found = std::ranges::find(table, name, &Parameter::name);
  if (found == table.end()) throw InputError(fmt::format("the game has no parameter named '{}'", name));
  return *found;
}

/// Why the parameter cannot hold this value exactly; empty if it can. Other limits are left to validate().
std::string conversion_error(const Parameter& parameter, double value) {
  if (parameter.kind == Parameter::Kind::real) return "";
  if (parameter.kind == Parameter::Kind::file) return "it is a file; set it with set_file()";
  const bool unsets = std::isnan(value) && !parameter.is_own() && std::isnan(parameter.get(Model{}));
  if (unsets) return "";
  if (value != std::floor(value)) return fmt::format("{} is not a whole number", value);
  const bool fits = parameter.kind == Parameter::Kind::integer && std::abs(value) <= INT32_MAX;
  return fits ? "" : parameter.range_error(value);
}

const Parameter& file_parameter_named(const Model& model, std::string_view name) {
  const Parameter& parameter = parameter_named(model, name);
  if (parameter.kind != Parameter::Kind::file)
    throw InputError(fmt::format("the parameter {} is not a file; declare it with file_parameter()", name));
  return parameter;
}

const InputFile& input_file_named(const Model& model, std::string_view name) {
  const Parameter& parameter = file_parameter_named(model, name);
  if (const InputFile* file = find_input_file(model, parameter.get(model))) return *file;
  throw InputError(fmt::format("the parameter {} has no file; give --{} FILE, or call Model::set_file()",
                               name, parameter.option));
}

}  // namespace

// Seeds depend on the names, on their order and on the defaults in Model. Add rows, but change none.
std::span<const Parameter> parameters() {
  using enum Parameter::Kind;
  // clang-format off
  static const std::vector<Parameter> table = {
      {"N", "agents", "N", integer, field<&Model::agents>, 1, limits::agents, {}, "number of agents"},
      {"m", "memory", "M", integer, field<&Model::memory>, 1, limits::memory, {}, "bits of history"},
      {"s", "strategies", "S", integer, field<&Model::strategies>, 1, limits::strategies, {},
       "strategies per agent"},
      {"space", "space", "", word, field<&Model::space>, 0, 1, {"rss", "fss"},
       "reduced or full strategy space"},
      {"history", "history", "", word, field<&Model::history>, 0, 1, {"real", "random"},
       "the last m outcomes, or a fresh random history at each step"},
      {"game", "game", "", word, field<&Model::game>, 0, 1, {"minority", "evolutionary"},
       "agents hold strategies, or a probability p of following the trend"},
      {"payoff", "payoff", "", word, field<&Model::payoff>, 0, 2, {"sign", "linear", "dollar"},
       "a score changes by one point, by -a*A, or by A times the answer a step earlier"},
      {"theta", "theta", "THETA", real, field<&Model::theta>, 0, 1, {},
       "probability that a thermal agent plays its worst strategy", if_thermal},
      {"temperature", "temperature", "T", real, field<&Model::temperature>, 0, 1e308, {},
       "a thermal agent weights its strategies by exp(score/T)", if_thermal},
      {"thermal_fraction", "thermal-fraction", "Q", real, field<&Model::thermal_fraction>, 0, 1, {},
       "fraction of the agents who are thermal", if_thermal},
      {"alloy_memory", "alloy-memory", "M2", integer, field<&Model::alloy_memory>, 1, limits::memory, {},
       "memory of a second group of agents"},
      {"alloy_agents", "alloy-agents", "N2", integer, field<&Model::alloy_agents>, 0, limits::agents, {},
       "how many of the N agents are in that group"},
      {"horizon", "horizon", "TAU", integer, field<&Model::horizon>, 1, 1e15, {},
       "a score is the sum of its last TAU payoffs"},
      {"threshold", "threshold", "R", real, field<&Model::threshold>, -1e308, 1e308, {},
       "an agent sits out unless its best score is above R"},
      {"initial_bias", "initial-bias", "B", real, field<&Model::initial_bias>, 0, 1e9, {},
       "each strategy starts at +B or -B"},
      {"disorder_seed", "disorder-seed", "D", integer, field<&Model::disorder_seed>, 0, 9e15, {},
       "all runs of a cell share the strategies drawn from D"},
      {"ruin", "ruin", "SCORE", real, field<&Model::ruin>, -1e9, 0, {},
       "evolutionary game: an agent whose score falls below this redraws its p"},
      {"mutation", "mutation", "WIDTH", real, field<&Model::mutation>, 0, 2, {},
       "evolutionary game: width of the window in which p is redrawn"},
      {"resource", "resource", "L", integer, field<&Model::resource>, 0, limits::agents - 1, {},
       "option 1 wins if at most L agents take it", if_own_level},
      {"link_probability", "link-probability", "PROB", real, field<&Model::link_probability>, 0, 1, {},
       "each pair of agents is linked with this probability"},
      {"sharing", "sharing", "", word, field<&Model::sharing>, 0, 1, {"strategies", "advice"},
       "on a network, play the best strategy in the neighbourhood, or follow its best predictor", if_on_network},
      {"producers", "producers", "NP", integer, field<&Model::producers>, 0, limits::agents, {},
       "how many of the N agents always play their first strategy"},
      {"cost", "cost", "EPS", real, field<&Model::cost>, -1e9, 1e9, {},
       "the threshold rises by EPS at each step"},
      {"impact", "impact", "ETA", real, field<&Model::impact>, 0, 1000, {},
       "how far agents allow for their own weight in A; 1 is in full"},
      {"majority_fraction", "majority-fraction", "F", real, field<&Model::majority_fraction>, 0, 1, {},
       "fraction of the agents who score their strategies with the opposite sign"},
      {"histories", "histories", "P", integer, history_count, 1, 1 << limits::memory, {},
       "any number of random histories in the full space, in place of -m", if_no_power_of_two},
  };
  // clang-format on
  return table;
}

bool same_value(double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); }

std::span<const Parameter> parameters_of(const Model& model) {
  return model.own_game ? model.own_game->table : parameters();
}

double Model::value_of(std::string_view name) const { return parameter_named(*this, name).get(*this); }

void Model::set(std::string_view name, double value) {
  const Parameter& parameter = parameter_named(*this, name);
  if (const std::string error = conversion_error(parameter, value); !error.empty())
    throw InputError(fmt::format("{}: {}", name, error));
  parameter.set(*this, value);
}

std::string Model::word_of(std::string_view name) const {
  const Parameter& parameter = parameter_named(*this, name);
  if (!parameter.is_text())
    throw InputError(fmt::format("the parameter {} is a number; read it with value_of()", name));
  return parameter.label(*this);
}

const std::string& Model::file_of(std::string_view name) const {
  return input_file_named(*this, name).content();
}

const std::vector<double>& Model::numbers_in(std::string_view name) const {
  return input_file_named(*this, name).numbers();
}

void Model::set_word(std::string_view name, std::string_view word) {
  const Parameter& parameter = parameter_named(*this, name);
  if (parameter.kind != Parameter::Kind::word)
    throw InputError(fmt::format("the parameter {} does not take words", name));
  const double index = parameter.value_of_label(*this, word);
  if (std::isnan(index))
    throw InputError(fmt::format("{}: '{}' is not one of {}", name, word, fmt::join(parameter.words, ", ")));
  parameter.set(*this, index);
}

void Model::set_file(std::string_view name, std::string file_name, std::string content) {
  InputFiles files = {InputFile(std::move(file_name), std::move(content))};
  file_parameter_named(*this, name).set(*this, files[0].digest());
  for (const Parameter& parameter : parameters_of(*this)) {
    if (parameter.kind != Parameter::Kind::file) continue;
    if (const InputFile* file = find_input_file(*this, parameter.get(*this))) files.push_back(*file);
  }
  input_files = distinct_input_files(files);
}

void Parameter::set(Model& model, double value) const {
  if (!is_own()) return access.set(model, value);
  model.own_values[own_index] = value;
}

bool Parameter::is_default(const Model& model) const {
  return !is_own() && same_value(get(model), get(Model{}));
}

std::string Parameter::text(double value) const {
  if (std::isnan(value)) return {};
  if (kind == Kind::word) return std::string(words.at(static_cast<std::size_t>(value)));
  if (kind == Kind::file) return digest_text(value);
  return fmt::format("{}", value == 0 ? 0.0 : value);  // Zero has no sign.
}

std::string Parameter::label(const Model& model) const {
  const InputFile* file = kind == Kind::file ? find_input_file(model, get(model)) : nullptr;
  return file ? file->name() : text(get(model));
}

double Parameter::value_of_label(const Model& model, std::string_view label) const {
  if (kind == Kind::file) {
    const auto files = input_files_of(model);
    const auto found = std::ranges::find(files, label, &InputFile::name);
    return found == files.end() ? not_applicable : found->digest();
  }
  const auto found = std::ranges::find(words, label);
  return found == words.end() ? not_applicable : static_cast<double>(found - words.begin());
}

std::string Parameter::range_error(double value) const {
  if (kind == Kind::file) return std::isnan(value) ? "the game needs this file, and none is given" : "";
  if (!(value >= lowest)) return fmt::format("{} is too small; the least is {}", value, lowest);
  return value > highest ? fmt::format("{} is too large; the limit is {}", value, highest) : "";
}

int bits_for_histories(int count) {
  return std::max(1, static_cast<int>(std::bit_width(static_cast<unsigned>(count) - 1)));
}

std::uint64_t digest_of(std::span<const std::int32_t> table) {
  std::uint64_t digest = 0;
  for (const std::int32_t entry : table) digest = split_mix(digest, static_cast<std::uint64_t>(entry));
  return digest;
}

std::string cell_key(const Model& model) { return key(model, false); }
std::string seed_key(const Model& model) { return key(model, true); }

}  // namespace mg
