#include "job/graphs/edge_list.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/text.hpp"
#include "job/parse/values.hpp"
#include "job/tables/number_table.hpp"
#include "job/tables/table_line.hpp"
#include "mg/error.hpp"

namespace mg {

void EdgeList::add_link(std::string_view first, std::string_view second, int line) {
  constexpr std::string_view meaning = "an agent's number, which is whole and from 0 to N - 1";
  for (const std::string_view field : {first, second}) {
    if (field.empty()) refuse(line, "this row lacks one of its two agents");
    if (!is_word(field) || is_elision(field)) continue;
    refuse(line, fmt::format("{} is not {}. If the agents have names, number them first, as "
                             "mg_ensemble.run(network=graph) does for a networkx graph",
                             quote_for_message(field), meaning));
  }
  links.push_back({whole_number(first, line, meaning), whole_number(second, line, meaning), line});
}

std::int32_t EdgeList::whole_number(std::string_view field, int line, std::string_view meaning) const {
  const std::optional<double> value = to_number(field);
  if (value && *value == std::floor(*value) && *value >= 0 && *value <= INT32_MAX)
    return static_cast<std::int32_t>(*value);
  refuse(line, is_elision(field) ? std::string(elision_message)
                                 : fmt::format("{} is not {}", quote_for_message(field), meaning));
}

void EdgeList::require_unit_weight(std::string_view weight, int line, std::string_view remedy) const {
  if (to_number(weight) == 1) return;
  refuse(line, fmt::format("this link has the weight {}, but links have no weights here; {}",
                           quote_for_message(weight), remedy));
}

void EdgeList::warn(int line, const std::string& text) {
  warnings.push_back(fmt::format("{}:{}: {}", name, line, text));
}

void EdgeList::refuse(int line, const std::string& cause) const {
  throw InputError(fmt::format("{}:{}: {}", name, line, cause));
}

std::string conversion_advice(const std::string& graph) {
  return fmt::format(
      "convert it in Python with:\n  import networkx as nx; nx.write_edgelist({}, \"edges.txt\", data=False)",
      graph);
}

std::string adjacency_list_advice(const std::string& name) {
  return conversion_advice(fmt::format("nx.read_adjlist(\"{}\", nodetype=int)", name));
}

}  // namespace mg
