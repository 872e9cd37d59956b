// Reads the graph formats that declare themselves: Pajek, Matrix Market, KONECT and DIMACS. All of them
// number the agents from 1.
#include <fmt/format.h>

#include <cstddef>
#include <utility>

#include "base/scanning.hpp"
#include "base/text.hpp"
#include "job/graphs/edge_list.hpp"
#include "job/parse/values.hpp"

namespace mg {
namespace {

/// Steps through the lines that are not empty, and splits each into words.
class WordLines {
 public:
  explicit WordLines(std::string_view text) : rest_(text) {}

  /// Returns false at the end of the text.
  bool next() {
    words.clear();
    while (words.empty() && !rest_.empty()) {
      words = scanning::split(take_line(rest_), " \t,");
      std::erase(words, "");
      ++number;
    }
    return !words.empty();
  }
  /// The same, but it also skips the comments, which start with %.
  bool next_statement() {
    while (next() && words[0].starts_with('%')) continue;
    return !words.empty();
  }
  /// In lower case; empty past the last word.
  std::string keyword(std::size_t index) const { return lower_case(word(index)); }
  std::string_view word(std::size_t index) const { return index < words.size() ? words[index] : ""; }

  std::vector<std::string_view> words;
  int number = 0;

 private:
  std::string_view rest_;
};

/// Two agents, and then perhaps a weight and further attributes.
void add_weighted_link(const WordLines& line, std::size_t first_word, EdgeList& list) {
  list.add_link(line.word(first_word), line.word(first_word + 1), line.number);
  if (const std::string_view weight = line.word(first_word + 2); to_number(weight)) {
    list.require_unit_weight(
        weight, line.number,
        fmt::format("to play each link of this {} alike, remove the weights", list.format));
  }
}

void require_link_count(const EdgeList& list, std::int64_t declared, std::int64_t found, int line) {
  if (declared == found) return;
  list.refuse(line, fmt::format("this {} declares {} entries, but has {}; it may be cut short", list.format,
                                declared, found));
}

void read_pajek_matrix_row(const WordLines& line, int row, EdgeList& list) {
  if (std::ssize(line.words) != list.agent_count)
    list.refuse(line.number, "a row of this Pajek matrix must have one entry for each vertex");
  for (int column = 0; column < std::ssize(line.words); ++column) {
    if (to_number(line.words[column]) == 0) continue;
    list.require_unit_weight(line.words[column], line.number, "write 1 for each link of this Pajek matrix");
    list.links.push_back({row, column + 1, line.number});
  }
}

void read_pajek(WordLines line, EdgeList& list) {
  list.format = "Pajek file";
  std::string section;
  int matrix_rows = 0;
  while (line.next_statement()) {
    if (line.words[0].starts_with('*')) {
      section = line.keyword(0);
      matrix_rows = 0;
      if (section != "*vertices") continue;
      if (list.agent_count)
        list.refuse(line.number, "this Pajek file has more than one *Vertices; save the network alone");
      list.agent_count =
          list.whole_number(line.word(1), line.number, "the number of vertices of a Pajek file");
    } else if (section == "*edges" || section == "*arcs") {
      add_weighted_link(line, 0, list);
    } else if (section == "*edgeslist" || section == "*arcslist") {
      for (std::size_t word = 1; word < line.words.size(); ++word)
        list.add_link(line.words[0], line.words[word], line.number);
    } else if (section == "*matrix") {
      read_pajek_matrix_row(line, ++matrix_rows, list);
    } else if (section != "*vertices") {
      list.refuse(line.number,
                  fmt::format("this line is in the section {} of a Pajek file, which holds no links",
                              quote_for_message(section)));
    }
  }
}

void read_matrix_market(WordLines line, EdgeList& list) {
  list.format = "Matrix Market file";
  line.next();
  if (line.keyword(2) != "coordinate") {
    list.refuse(line.number,
                "this Matrix Market file is a dense array, and only the coordinate form is read; " +
                    conversion_advice(
                        fmt::format("nx.Graph(__import__(\"scipy.io\").io.mmread(\"{}\"))", list.name)));
  }
  line.next_statement();
  const int size_line = line.number;
  const auto size = [&](std::size_t word) {
    return list.whole_number(line.word(word), size_line,
                             "a size, of which a Matrix Market file has three here");
  };
  list.agent_count = size(0);
  if (size(1) != size(0))
    list.refuse(size_line, "this Matrix Market matrix is not square, so it is no graph of agents");
  const std::int64_t declared = size(2);
  std::int64_t entries = 0;
  for (; line.next_statement(); ++entries) {
    if (to_number(line.word(2)) != 0) add_weighted_link(line, 0, list);  // A stored zero is no link.
  }
  require_link_count(list, declared, entries, size_line);
}

void read_konect(WordLines line, EdgeList& list) {
  list.format = "KONECT file";
  line.next();
  if (line.keyword(1) == "bip") {
    list.refuse(line.number,
                "this KONECT file is bipartite: its two columns number different sets of nodes. "
                "Give each node a number of its own");
  }
  // The second line may be "% LINKS NODES NODES".
  if (WordLines sizes = line; sizes.next() && sizes.words.size() == 4 && sizes.words[0] == "%" &&
                              scanning::all_digits(sizes.words[2]))
    list.agent_count =
        list.whole_number(sizes.words[2], sizes.number, "the number of nodes of a KONECT file");
  // In these kinds the third column counts how often the link occurs, and a repeated link counts once.
  const bool has_multiplicities = line.keyword(2) == "unweighted" || line.keyword(2) == "positive";
  while (line.next_statement()) {
    if (has_multiplicities && to_number(line.word(2)) >= 1) line.words.resize(2);
    add_weighted_link(line, 0, list);
  }
}

void read_dimacs(WordLines line, EdgeList& list) {
  list.format = "DIMACS file";
  while (line.next()) {
    if (line.words[0] == "p") {
      list.agent_count = list.whole_number(line.word(2), line.number, "the number of nodes of a DIMACS file");
    } else if (line.words[0] == "e" || line.words[0] == "a") {
      add_weighted_link(line, 1, list);
    } else if (line.words[0] != "c" && line.words[0] != "n") {
      list.refuse(line.number, "a line of a DIMACS file starts with c, p, n, e or a");
    }
  }
}

bool is_matrix_market(WordLines line) {
  return line.next() && (line.keyword(0) == "%%matrixmarket" || line.keyword(0) == "%matrixmarket");
}

bool is_konect(WordLines line) {
  return line.next() && line.words[0] == "%" && line.words.size() <= 3 &&
         (line.word(1) == "sym" || line.word(1) == "asym" || line.word(1) == "bip");
}

bool is_pajek(WordLines line) {
  return line.next_statement() && (line.keyword(0) == "*vertices" || line.keyword(0) == "*network");
}

bool is_dimacs(WordLines line) {
  while (line.next() && line.words[0] == "c") continue;
  return line.word(0) == "p" && line.words.size() == 4 && scanning::all_digits(line.words[2]);
}

}  // namespace

bool read_declared_format(std::string_view text, EdgeList& list) {
  const WordLines lines(text);
  for (const auto& [declares, read] : {std::pair(&is_matrix_market, &read_matrix_market),
                                       {&is_konect, &read_konect},
                                       {&is_pajek, &read_pajek},
                                       {&is_dimacs, &read_dimacs}}) {
    if (!declares(lines)) continue;
    list.first_agent = 1;
    read(lines, list);
    return true;
  }
  return false;
}

}  // namespace mg
