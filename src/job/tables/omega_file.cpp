#include "job/tables/omega_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "model/choice.hpp"

namespace mg {

OmegaFile parse_omega_file(std::string_view bytes, const std::string& name) {
  return {parse_table(decode_text(bytes, name),
                      {name, "strategy numbers", "a strategy number, which is whole and from 0 to 2P - 1"})};
}

void OmegaFile::check_against(const Model& model) const {
  if (columns != model.strategies) {
    refuse(lines[0],
           fmt::format("rows have {} numbers, but s = {}{}", columns, model.strategies,
                       columns > model.strategies ? "; remove any column that holds no strategies" : ""));
  }
  if (std::ssize(lines) != model.agents) {
    refuse(lines[std::min<std::size_t>(model.agents, lines.size() - 1)],
           fmt::format("the table has {} rows from line {} on, but N = {}{}", lines.size(), lines[0],
                       model.agents, std::ssize(lines) < model.agents ? heading : ""));
  }
  for (std::size_t entry = 0; entry < table.size(); ++entry) {
    const int agent = static_cast<int>(entry / columns), memory = memory_of(model, agent);
    if (table[entry] >= std::int64_t{2} << memory) {
      refuse(lines[agent], fmt::format("strategy {} is out of range; at m = {} they run from 0 to {}",
                                       table[entry], memory, (std::int64_t{2} << memory) - 1));
    }
  }
}

}  // namespace mg
