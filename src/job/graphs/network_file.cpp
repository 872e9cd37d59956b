// An edge list is a table of two columns, but programs add an index, weights, or networkx's dictionaries.
#include "job/graphs/network_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/scanning.hpp"
#include "job/parse/values.hpp"
#include "job/tables/number_table.hpp"
#include "mg/error.hpp"

namespace mg {
namespace {

constexpr std::string_view no_weights = "links have no weights here, so save the two agents of each alone";

/// Of `{}` or `{'key': …}` at the start of the text; 0 for anything else, such as Mathematica's {0, 1}.
std::size_t dictionary_length(std::string_view text) {
  const std::string_view braces = text.substr(0, text.find_first_of("}\n") + 1);
  const bool has_key = braces.find_first_of("'\"") == 1 && scanning::has(braces, ":");
  return braces == "{}" || (has_key && braces.ends_with('}')) ? braces.size() : 0;
}

/// networkx writes each link's attributes after it. Only a weight would change the graph's meaning.
std::string without_dictionaries(std::string_view text, const std::string& name) {
  std::string kept;
  for (std::size_t at = text.find('{'); at != text.npos; at = text.find('{')) {
    const std::size_t length = dictionary_length(text.substr(at));
    const std::string_view dictionary = text.substr(at, length);
    kept += text.substr(0, length == 0 ? at + 1 : at);
    text.remove_prefix(at + std::max<std::size_t>(length, 1));
    if (length == 0) continue;
    for (const std::string_view item : scanning::split(dictionary.substr(1), ",}")) {
      const std::vector<std::string_view> parts = scanning::split(item, ":");
      if (parts.size() < 2 || !scanning::has(lower_case(parts[0]), "weight") || to_number(parts[1]) == 1)
        continue;
      throw InputError(
          fmt::format("{}:{}: this link has the weight {}; {}, as write_edgelist does with data=False", name,
                      1 + std::ranges::count(kept, '\n'), quote_for_message(parts[1]), no_weights));
    }
    if (kept.ends_with('"') && text.starts_with('"')) text.remove_prefix(1);  // a cell of a spreadsheet
    if (kept.ends_with('"')) kept.pop_back();
    kept.resize(kept.find_last_not_of(" \t,;") + 1);
  }
  return kept += text;
}

class EdgeList {
 public:
  EdgeList(NumberTable file, Warnings& warnings) : file_(std::move(file)), warnings_(warnings) {}

  std::shared_ptr<const LinkList> links(int agents) {
    if (file_.heading_as_row == Likeness::under_header)
      refuse(0, "the links would start here" + file_.heading + "; mend it, or start it with #");
    if (file_.heading_as_row == Likeness::like_row) warn(0, "the links start here" + file_.heading);
    remove_index();
    remove_weights();
    number_from_zero(agents);
    for (std::size_t row = 0; row < rows(); ++row) {
      if (at(row, 0) == at(row, 1))
        refuse(row,
               "this links an agent with itself; an agent is always in its own circle, so remove the line");
    }
    return network_of(std::move(file_.table));
  }

  /// pandas calls columns 0 and 1 unless it is told otherwise, and that header reads as a link.
  void doubt_first_link() {
    bool comes_again = false;
    for (std::size_t row = 1; row < rows(); ++row) comes_again |= at(row, 0) + std::int64_t{at(row, 1)} == 1;
    if (!comes_again)
      warn(0,
           "0,1 is read as a link. If it is a header of column numbers, remove it; a header such as "
           "source,target says that it is not");
  }

 private:
  std::size_t rows() const { return file_.lines.size(); }
  std::int32_t at(std::size_t row, int column) const { return file_.table[row * file_.columns + column]; }
  [[noreturn]] void refuse(std::size_t row, const std::string& cause) const {
    file_.refuse(file_.lines[row], cause);
  }
  void warn(std::size_t row, const std::string& reading) {
    warnings_.push_back(fmt::format("{}:{}: {}", file_.name, file_.lines[row], reading));
  }

  /// rows() if there is none.
  template <class Test>
  std::size_t first_row_where(Test holds) const {
    std::size_t row = 0;
    while (row < rows() && !holds(row)) ++row;
    return row;
  }
  std::size_t first_weight() const {
    return first_row_where([&](std::size_t row) { return at(row, file_.columns - 1) != 1; });
  }
  bool first_column_counts() const {
    return at(0, 0) <= 1 && rows() == first_row_where([&](std::size_t row) {
                              return at(row, 0) != at(0, 0) + static_cast<std::int64_t>(row);
                            });
  }

  void remove_index() {
    for (const IndexMark mark : file_.marks) {
      const bool may_be_weighted = file_.columns == 3 && first_weight() == rows();
      const bool is_index =
          mark == IndexMark::sure || (mark != IndexMark::none && first_column_counts() && !may_be_weighted);
      if (file_.columns < 3 || !is_index) break;
      if (mark == IndexMark::possible) warn(0, "the first column counts the rows, and is taken for an index");
      file_.remove_column(0);
    }
  }

  void remove_weights() {
    if (file_.columns < 2 || file_.columns > 3) {
      refuse(0, fmt::format("rows have {} number{}, but an edge list has a row of two agents for each link{}",
                            file_.columns, file_.columns == 1 ? "" : "s",
                            static_cast<int>(rows()) == file_.columns ? "; it cannot be an adjacency matrix"
                            : rows() == 2                             ? "; transpose it"
                                                                      : ""));
    }
    if (file_.columns == 2) return;
    if (const std::size_t row = first_weight(); row < rows()) {
      refuse(row, fmt::format(
                      "the third number, {}, would be a weight; {}{}", at(row, 2), no_weights,
                      first_column_counts() ? ". If the first column is an index, head it \"index\"" : ""));
    }
    if (first_column_counts() && rows() > 1)
      warn(0, "the third column is taken for weights of 1. If the first is an index instead, remove it");
    file_.remove_column(2);
  }

  void number_from_zero(int agents) {
    const auto [least, most] = std::ranges::minmax(file_.table);
    const auto row_with = [&](std::int32_t agent) {
      return first_row_where([&](std::size_t row) { return at(row, 0) == agent || at(row, 1) == agent; });
    };
    if (least > 0 && most == agents) {
      warn(row_with(most),
           fmt::format("there is an agent {} and none 0, so the agents are taken to be numbered from 1",
                       most));
      for (std::int32_t& agent : file_.table) --agent;
    } else if (most >= agents) {
      refuse(row_with(most),
             fmt::format("there is no agent {} among N = {}, who are numbered from 0; this graph needs -N {}",
                         most, agents, std::int64_t{most} + (least == 0)));
    } else if (least > 0) {
      warn(row_with(least), fmt::format("the agents are taken to be numbered from 0, and agent 0 has no "
                                        "link. If they are numbered from 1, "
                                        "take 1 from each, or pass -N {} if that is all of them",
                                        most));
    } else if (most + 1 < agents) {
      warn(row_with(most),
           fmt::format("agent {} is the last with a link, of N = {}; pass -N {} if there are no others", most,
                       agents, most + 1));
    }
  }

  NumberTable file_;
  Warnings& warnings_;
};

}  // namespace

std::shared_ptr<const LinkList> parse_network_file(std::string_view bytes, const std::string& name,
                                                   int agents, Warnings& warnings) {
  const std::string text = without_dictionaries(decode_text(bytes, name), name);
  const std::string entry =
      fmt::format("an agent's number, which is whole and from 0 to N - 1; {}", no_weights);
  EdgeList list(parse_table(text, {name, "agents' numbers", entry}), warnings);
  if (bytes.starts_with("0,1\n") || bytes.starts_with("0,1\r")) list.doubt_first_link();
  return list.links(agents);
}

}  // namespace mg
