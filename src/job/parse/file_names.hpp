// Lists of file names, as the file parameters of an own game take them: a.csv, "b, revised.csv".
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace mg {

/// The placeholder that marks an option as taking such a list.
inline constexpr std::string_view file_list_placeholder = "FILE,...";

/// Commas separate the names. Each may be quoted as quote_name() does. Throws InputError.
std::vector<std::string> parse_file_names(std::string_view text);

/// Where a comment starts in a job file's list: at a `#` or `;` that follows a space and is not in quotes.
std::size_t end_of_file_names(std::string_view text);

}  // namespace mg
