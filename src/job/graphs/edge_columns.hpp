// Splits the lines of a plain edge list into cells, and finds from a header what each column holds.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

namespace mg {

using Cells = std::vector<std::string_view>;

/// The first of ; tab , | that the line has outside quotes, or a space.
char cell_separator(std::string_view line);

/// The cells that are not empty, without their quotes.
Cells filled_cells(std::string_view line);

/// Every cell between these separators, empty ones too. For a space it is the same as filled_cells().
Cells all_cells(std::string_view line, char separator);

/// Positions among a row's cells.
struct EdgeColumns {
  std::size_t source = 0, target = 1;
  std::optional<std::size_t> weight = {};
  bool weight_is_named = false;  ///< Otherwise it is only the third column.
};

/// The columns of a header that names both ends of a link, as "source,target" and "from,to" do.
std::optional<EdgeColumns> columns_by_name(const Cells& header);

/// For any other header: the two columns that are left beside an index, a weight, known attributes and text.
/// If three are left, the third must be a weight.
std::optional<EdgeColumns> columns_by_elimination(const Cells& header, const Cells& first_row);

/// Whether a column of this name, such as "id", "label" or "time", has no say in who is linked to whom.
bool is_attribute_name(std::string_view name);

}  // namespace mg
