#include "job/graphs/edge_columns.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "base/text.hpp"
#include "job/parse/values.hpp"
#include "job/tables/table_text.hpp"

namespace mg {
namespace {

/// Double quotes protect separators. Single ones do not, since a note may have an apostrophe.
std::size_t find_outside_quotes(std::string_view line, std::string_view separators) {
  bool is_quoted = false;
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (line[at] == '"') is_quoted = !is_quoted;
    if (!is_quoted && separators.find(line[at]) != separators.npos) return at;
  }
  return line.npos;
}

Cells cells_between(std::string_view line, std::string_view separators) {
  Cells cells;
  for (std::size_t end = 0; end != line.npos; line.remove_prefix(end + 1)) {
    end = find_outside_quotes(line, separators);
    cells.push_back(trim(unquote(trim(line.substr(0, end)))));
  }
  return cells;
}

/// The names of the two ends, in order of preference. In the first group both may have the same suffix, as in
/// FromNodeId and ToNodeId.
using EndNames = std::pair<std::string_view, std::string_view>;
constexpr std::array<EndNames, 6> end_prefixes = {{{"source", "target"},
                                                   {"from", "to"},
                                                   {"src", "dst"},
                                                   {"src", "dest"},
                                                   {"source", "destination"},
                                                   {"origin", "destination"}}};
constexpr std::array<EndNames, 17> end_names = {{{"node1", "node2"},
                                                 {"agent1", "agent2"},
                                                 {"vertex1", "vertex2"},
                                                 {"id1", "id2"},
                                                 {"nodea", "nodeb"},
                                                 {"agenta", "agentb"},
                                                 {"agent", "neighbour"},
                                                 {"agent", "neighbor"},
                                                 {"node", "neighbour"},
                                                 {"node", "neighbor"},
                                                 {"ego", "alter"},
                                                 {"sender", "receiver"},
                                                 {"sender", "recipient"},
                                                 {"head", "tail"},
                                                 {"row", "col"},
                                                 {"u", "v"},
                                                 {"i", "j"}}};

std::vector<std::string> keys_of(const Cells& header) {
  std::vector<std::string> keys(header.size());
  std::ranges::transform(header, keys.begin(), column_key);
  return keys;
}

std::optional<std::size_t> weight_column(const std::vector<std::string>& keys) {
  const auto found = std::ranges::find_if(keys, [](const std::string& key) {
    return key.ends_with("weight") || key == "weights" || key == "w" || key == "value" || key == "strength";
  });
  return found == keys.end() ? std::nullopt : std::optional<std::size_t>(found - keys.begin());
}

}  // namespace

char cell_separator(std::string_view line) {
  const auto has = [&](std::string_view separator) {
    return find_outside_quotes(line, separator) != line.npos;
  };
  if (has(";")) return ';';
  if (has("\t") && line.find(",\t") == line.npos) return '\t';
  if (has(",")) return ',';
  return has("|") ? '|' : ' ';
}

Cells filled_cells(std::string_view line) {
  const char separator = cell_separator(line);
  Cells cells =
      cells_between(line, separator == ' ' || separator == '\t' ? " \t" : std::string_view(&separator, 1));
  std::erase(cells, "");
  return cells;
}

Cells all_cells(std::string_view line, char separator) {
  return separator == ' ' ? filled_cells(line) : cells_between(line, {&separator, 1});
}

std::optional<EdgeColumns> columns_by_name(const Cells& header) {
  const std::vector<std::string> keys = keys_of(header);
  const auto columns_named = [&](std::string_view source,
                                 std::string_view target) -> std::optional<EdgeColumns> {
    const std::size_t first = std::ranges::find(keys, source) - keys.begin();
    const std::size_t second = std::ranges::find(keys, target) - keys.begin();
    if (std::max(first, second) == keys.size()) return std::nullopt;
    return EdgeColumns{first, second, weight_column(keys), weight_column(keys).has_value()};
  };
  for (const std::string suffix : {"", "id", "node", "nodeid", "agent", "vertex", "index"}) {
    for (const auto& [source, target] : end_prefixes) {
      if (auto columns = columns_named(std::string(source) + suffix, std::string(target) + suffix))
        return columns;
    }
  }
  for (const auto& [source, target] : end_names) {
    if (auto columns = columns_named(source, target)) return columns;
  }
  return std::nullopt;
}

std::optional<EdgeColumns> columns_by_elimination(const Cells& header, const Cells& first_row) {
  const std::optional<std::size_t> weight = weight_column(keys_of(header));
  std::vector<std::size_t> rest;
  for (std::size_t column = 0; column < header.size(); ++column) {
    if (column != weight && !is_attribute_name(header[column])) rest.push_back(column);
  }
  // A name, a number and a 1 are more likely a named agent, another agent and a weight.
  const bool may_name_agent = rest.size() == 3 && !weight && to_number(first_row[rest[2]]) == 1;
  if (rest.size() > 2 && !may_name_agent)
    std::erase_if(rest, [&](std::size_t column) { return !to_number(first_row[column]); });
  if (rest.size() == 2) return EdgeColumns{rest[0], rest[1], weight, weight.has_value()};
  if (rest.size() == 3 && !weight) return EdgeColumns{rest[0], rest[1], rest[2]};
  return std::nullopt;
}

bool is_attribute_name(std::string_view name) {
  constexpr std::array names = {"id",       "idx",    "index",    "no",        "nr",      "row",   "rowid",
                                "rownames", "level0", "unnamed0", "edge",      "edgeid",  "link",  "linkid",
                                "key",      "label",  "name",     "type",      "note",    "notes", "comment",
                                "color",    "colour", "time",     "timestamp", "timeset", "date",  "year"};
  return name.empty() || std::ranges::count(names, column_key(name)) > 0;
}

}  // namespace mg
