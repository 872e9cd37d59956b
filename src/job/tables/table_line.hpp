// The lines of a text table, split into fields.
#pragma once

#include <string_view>
#include <vector>

namespace mg {

struct TableLine {
  int number = 0;
  std::string_view text;
  std::vector<std::string_view> fields;
  std::size_t empty_cells = 0;  ///< before the first field

  std::size_t end_of(std::size_t field) const {
    return fields[field].data() + fields[field].size() - text.data();
  }
  bool is_quoted(std::size_t field) const { return text.substr(end_of(field)).starts_with('"'); }
};

/// Gives the lines that have fields, and then one that has none. A copy looks ahead.
struct TableLines {
  std::string_view rest;
  int number = 0;

  TableLine next();
};

/// As in a title or a header. A first row with a slip, such as "3 1O", has no word in it.
bool is_word(std::string_view field);

}  // namespace mg
