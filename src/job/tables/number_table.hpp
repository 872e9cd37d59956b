// A table of whole numbers in a text file, as programs print one and spreadsheets save it.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace mg {

/// How strongly the layout of a file says that one of its first columns is an index.
enum class IndexMark {
  none,
  possible,  ///< The header is one name short, as a title may also be.
  likely,    ///< The header calls the column "agent" or the like.
  sure,      ///< The header leaves a gap above the column, or it is the only one in quotes.
};

/// What messages say about a table.
struct TableSource {
  std::string name;          ///< The name of the file.
  std::string_view entries;  ///< What its numbers are.
  std::string_view wanted;   ///< What each number must be.
};

struct NumberTable : TableSource {
  int columns = 0;
  std::vector<std::int32_t> table = {};
  std::vector<int> lines = {};          ///< The line of each row.
  std::vector<int> skipped_lines = {};  ///< The titles and headers.
  std::string heading = {};             ///< A clause for messages, about the last of the skipped lines.
  /// Whether that line may be a damaged row, because it is as long as a row and has a number in it.
  bool heading_may_be_row = false;
  std::vector<IndexMark> marks = {};  ///< One for each of the first columns.

  /// Throws InputError unless the fields are whole numbers from 0 up, and as many as in the rows before.
  void add_row(std::span<const std::string_view> fields, int line);
  std::int32_t require_number(std::string_view field, int line) const;
  [[noreturn]] void refuse(int line, const std::string& cause) const;
  void remove_column(int column);
};

/// Reads decoded text in either layout. A column that holds an index is still in the table. Throws
/// InputError.
NumberTable parse_table(std::string_view text, const TableSource& source);

/// Reads a table that has a line for each row.
NumberTable read_table_rows(std::string_view text, const TableSource& source);
/// Reads lists in brackets. The table has no rows if the text is not in that layout.
NumberTable read_table_brackets(std::string_view text, const TableSource& source);

/// The text without the fence that ends a block of Markdown, from which it may have been copied.
std::string_view without_closing_fence(std::string_view text);

/// Whether the field is what NumPy, pandas, R or Mathematica print in place of a part of a long table.
bool is_elision(std::string_view field);
inline constexpr std::string_view elision_message =
    "part of this printed table is left out; save it whole, with numpy.savetxt, to_csv, write.csv or Export";

}  // namespace mg
