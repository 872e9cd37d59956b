// A table of whole numbers in a text file, as programs print one and spreadsheets save it.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace mg {

/// What the way a file is written says of one of its first columns, from least to most.
enum class IndexMark {
  none,
  possible,  ///< the header is one name short, as a title may be too
  likely,    ///< the header calls it "agent" or the like
  sure,      ///< the header leaves a gap above it, or it alone is in quotes
};

/// Whether the last heading may be a first row that is damaged, as by an empty cell.
enum class Likeness {
  none,
  like_row,      ///< it is as long as a row, and has a number in it
  under_header,  ///< and the line above it would do as the header
};

/// For messages.
struct TableSource {
  std::string name;          ///< of the file
  std::string_view entries;  ///< what its numbers are
  std::string_view wanted;   ///< what each must be
};

/// With the line that each row came from.
struct NumberTable : TableSource {
  int columns = 0;
  std::vector<std::int32_t> table = {};
  std::vector<int> lines = {};
  std::string heading = {};  ///< for messages: the last line that was skipped as one
  Likeness heading_as_row = Likeness::none;
  std::vector<IndexMark> marks = {};  ///< of the first columns

  /// Throws InputError unless the fields are whole numbers from 0 up, and as many as in the rows before.
  void add_row(std::span<const std::string_view> fields, int line);
  std::int32_t require_number(std::string_view field, int line) const;
  [[noreturn]] void refuse(int line, const std::string& cause) const;
  void remove_column(int column);
};

/// Reads decoded text. An index of numbers is still in the table. Throws InputError.
NumberTable parse_table(std::string_view text, const TableSource& source);

/// The two layouts: a line for each row, and lists in brackets.
NumberTable read_table_rows(std::string_view text, const TableSource& source);
NumberTable read_table_brackets(std::string_view text, const TableSource& source);

}  // namespace mg
