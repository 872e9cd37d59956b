#include "job/graphs/network_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <span>
#include <tuple>
#include <utility>

#include "base/console.hpp"
#include "base/scanning.hpp"
#include "job/graphs/edge_list.hpp"
#include "job/tables/number_table.hpp"
#include "job/tables/table_text.hpp"
#include "mg/error.hpp"
#include "mg/limits.hpp"

namespace mg {
namespace {

/// The length of `{}` or `{'key': …}` at the start of the text; 0 for anything else, such as Mathematica's
/// {0, 1}.
std::size_t dictionary_length(std::string_view text) {
  const std::string_view braces = text.substr(0, text.find_first_of("}\n") + 1);
  const bool has_key = braces.find_first_of("'\"") == 1 && scanning::has(braces, ":");
  return braces == "{}" || (has_key && braces.ends_with('}')) ? braces.size() : 0;
}

/// networkx writes each link's attributes after it. Only a weight would change the graph's meaning.
std::string without_dictionaries(std::string_view text, EdgeList& list) {
  std::string kept;
  int line = 1;
  for (std::size_t at = text.find('{'); at != text.npos; at = text.find('{')) {
    const std::size_t length = dictionary_length(text.substr(at));
    const std::string_view dictionary = text.substr(at, length),
                           before = text.substr(0, length == 0 ? at + 1 : at);
    kept += before;
    line += static_cast<int>(std::ranges::count(before, '\n'));
    text.remove_prefix(at + std::max<std::size_t>(length, 1));
    if (length == 0) continue;
    list.has_attributes = true;
    for (const std::string_view item : scanning::split(dictionary.substr(1), ",}")) {
      const std::vector<std::string_view> parts = scanning::split(item, ":");
      if (parts.size() >= 2 && scanning::has(lower_case(parts[0]), "weight"))
        list.require_unit_weight(parts[1], line,
                                 "to play each link alike, call write_edgelist with data=False");
    }
    if (kept.ends_with('"') && text.starts_with('"'))
      text.remove_prefix(1);  // A spreadsheet has quoted the cell.
    if (kept.ends_with('"')) kept.pop_back();
    kept.resize(kept.find_last_not_of(" \t,;") + 1);
  }
  return kept += text;
}

/// Reads pairs in brackets, such as [(0, 1), (1, 2)]. Returns false if the text has none.
bool read_bracketed_pairs(std::string_view text, EdgeList& list) {
  const NumberTable table = read_table_brackets(
      text, {list.name, "agents' numbers", "an agent's number, which is whole and from 0 to N - 1"});
  if (table.lines.empty()) return false;
  if (table.columns != 2 && table.columns != 3) {
    list.refuse(
        table.lines[0],
        fmt::format(
            "the lists have {} number{} each, but a link is a pair of agents; an adjacency matrix or an "
            "adjacency list is not read, and a table of two rows must be transposed",
            table.columns, table.columns == 1 ? "" : "s"));
  }
  for (std::size_t row = 0; row < table.lines.size(); ++row) {
    const auto numbers = std::span(table.table).subspan(row * table.columns, table.columns);
    if (numbers.size() == 3)
      list.require_unit_weight(std::to_string(numbers[2]), table.lines[row],
                               "give the two agents of each link alone");
    list.links.push_back({numbers[0], numbers[1], table.lines[row]});
  }
  return true;
}

EdgeList read_edge_list(std::string_view bytes, const std::string& name) {
  EdgeList list{name};
  std::string text = table_text(bytes, name, limits::network_file_bytes);
  if (read_declared_format(text, list)) return list;
  refuse_unsupported_format(text, name);
  text = without_dictionaries(text, list);
  if (!read_bracketed_pairs(without_closing_fence(text), list)) read_plain_edge_list(text, list);
  return list;
}

/// The lowest and the highest number of an agent, and the first lines that have them.
struct Extremes {
  std::int32_t least = INT32_MAX, most = -1;
  int least_line = 0, most_line = 0;
};

Extremes extremes_of(std::span<const EdgeList::Link> links) {
  Extremes found;
  for (const EdgeList::Link& link : links) {
    const auto [low, high] = std::minmax(link.first, link.second);
    if (low < found.least) std::tie(found.least, found.least_line) = std::pair(low, link.line);
    if (high > found.most) std::tie(found.most, found.most_line) = std::pair(high, link.line);
  }
  return found;
}

/// The two things about a file that N can decide.
struct Interpretation {
  bool starts_with_count = false;
  int first_agent = 0;

  bool operator==(const Interpretation&) const = default;
};

/// The first line is a count only if it cannot be a link, and the agents start at 1 only if they cannot start
/// at 0.
Interpretation interpretation_for(const EdgeList& list, int agents) {
  const auto first_agent = [&](const Extremes& numbers) {
    return list.first_agent.value_or(numbers.least > 0 && numbers.most == agents ? 1 : 0);
  };
  const Extremes all = extremes_of(list.links);
  if (!list.first_link_may_be_count || all.most - first_agent(all) < agents) return {false, first_agent(all)};
  return {true, first_agent(extremes_of(std::span(list.links).subspan(1)))};
}

void resolve_count_line(EdgeList& list, bool is_count) {
  const EdgeList::Link first = list.links[0];
  const std::string counts = fmt::format("'{} {}'", first.first, first.second);
  if (!is_count) {
    list.warn(first.line,
              counts +
                  " is read as a link, but it may be a count of the agents and the links. Start it "
                  "with # if it is; a header such as source,target says that it is not");
    return;
  }
  list.warn(first.line, counts + " is taken for a count of the agents and the links, and is skipped");
  list.skipped_lines.push_back(first.line);
  list.links.erase(list.links.begin());
}

/// Refuses agents that the game or the file's own declaration does not have, and warns of likely mistakes in
/// N.
void check_numbers(EdgeList& list, int first_agent, int agents) {
  const auto [least, most, least_line, most_line] = extremes_of(list.links);
  if (least < first_agent)
    list.refuse(least_line,
                fmt::format("there is no agent 0, since this {} is numbered from 1", list.format));
  if (list.agent_count && most > *list.agent_count)
    list.refuse(most_line, fmt::format("there is no agent {} among the {} that this {} declares", most,
                                       *list.agent_count, list.format));
  if (list.agent_count > agents && most - first_agent >= agents) {
    list.refuse(most_line, fmt::format("there is no agent {} among N = {}; this {} needs -N {}", most, agents,
                                       list.format, *list.agent_count));
  }
  if (most - first_agent >= agents) {
    const bool may_be_count = most_line == list.links[0].line && list.skipped_lines.empty();
    list.refuse(
        most_line,
        fmt::format("there is no agent {} among N = {}, who are numbered from {}; this graph needs -N {}{}",
                    most, agents, first_agent, std::int64_t{most} + (least == 0 || list.first_agent == 0),
                    may_be_count ? ". If this line is a count or a header, start it with #" : ""));
  }
  if (list.agent_count) {
    if (*list.agent_count != agents)
      list.warnings.push_back(
          fmt::format("{}: this {} declares {} agents, but N = {}; pass -N {} to play just those", list.name,
                      list.format, *list.agent_count, agents, *list.agent_count));
  } else if (!list.first_agent && first_agent == 1) {
    list.warn(
        most_line,
        fmt::format("there is an agent {} and none 0, so the agents are taken to be numbered from 1", most));
  } else if (!list.first_agent && least > 0) {
    list.warn(least_line,
              "the agents are taken to be numbered from 0, and agent 0 has no link. If they are numbered "
              "from 1, start the file with the line '# numbered from 1'");
  } else if (most - first_agent + 1 < agents) {
    list.warn(most_line,
              fmt::format("agent {} is the last with a link, of N = {}; pass -N {} if there are no others",
                          most, agents, most - first_agent + 1));
  }
}

/// An agent is always in its own neighbourhood, so these links change nothing.
void drop_self_links(EdgeList& list) {
  std::vector<int> lines;
  for (const EdgeList::Link& link : list.links) {
    if (link.first == link.second) lines.push_back(link.line);
  }
  if (lines.empty()) return;
  std::erase_if(list.links, [](const EdgeList::Link& link) { return link.first == link.second; });
  if (list.links.empty())
    list.refuse(lines[0], "the graph has only self-links, and needs a link between two agents");
  list.warnings.push_back(
      fmt::format("{}: {} dropped ({}), because an agent always sees its own strategies", list.name,
                  lines.size() == 1 ? "1 self-link is" : fmt::format("{} self-links are", lines.size()),
                  lines_text(lines)));
}

std::string summary_of(const EdgeList& list, const LinkList& links, int first_agent) {
  const std::int64_t count = std::ssize(links) / 2, repeats = std::ssize(list.links) - count;
  std::string summary =
      fmt::format("{} with {} numbered from {} and {}", list.format,
                  count_text(list.agent_count.value_or(*std::ranges::max_element(links) + 1), "agent"),
                  first_agent, count_text(count, "undirected link"));
  if (repeats > 0) summary += fmt::format("; {} merged", count_text(repeats, "repeated link"));
  if (!list.ignored_columns.empty())
    summary += fmt::format("; ignored columns: {}", fmt::join(list.ignored_columns, ", "));
  return fmt::format("{}; {} skipped", summary, lines_text(list.skipped_lines));
}

}  // namespace

NetworkFile parse_network_file(std::string_view bytes, const std::string& name, AgentRange agents,
                               Warnings& warnings) {
  EdgeList list = read_edge_list(bytes, name);
  if (list.links.empty()) throw InputError(fmt::format("{}: this {} has no links", name, list.format));
  const Interpretation reading = interpretation_for(list, agents.fewest);
  if (const Interpretation other = interpretation_for(list, agents.most); other != reading) {
    throw InputError(fmt::format(
        "{} is ambiguous, and would be read differently at N = {} and N = {}; {}", name, agents.fewest,
        agents.most,
        other.starts_with_count != reading.starts_with_count
            ? fmt::format("start line {} with # if it is a count, or put the header source,target above it",
                          list.links[0].line)
            : "start it with the line '# numbered from 1' or '# numbered from 0'"));
  }
  if (list.first_link_may_be_count) resolve_count_line(list, reading.starts_with_count);
  check_numbers(list, reading.first_agent, agents.fewest);
  drop_self_links(list);

  LinkList pairs;
  pairs.reserve(2 * list.links.size());
  for (const EdgeList::Link& link : list.links)
    pairs.insert(pairs.end(), {link.first - reading.first_agent, link.second - reading.first_agent});
  const auto links = network_of(std::move(pairs));
  warnings.insert(warnings.end(), list.warnings.begin(), list.warnings.end());
  return {links, summary_of(list, *links, reading.first_agent)};
}

}  // namespace mg
