// The first step in reading an Ω table or a graph: from the bytes of its file to plain text.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace mg {

/// Unpacks gzip, up to `limit` bytes, decodes the text, and writes NumPy's np.int64(3) as 3. `name` is for
/// messages. Throws InputError, which names the format of a binary file if it is a common one.
std::string table_text(std::string_view bytes, const std::string& name, std::int64_t limit);

/// A header's name in lower case, with its letters and digits only.
std::string column_key(std::string_view name);

/// "no lines", "line 1" or "lines 1, 2, 5", shortened if there are many.
std::string lines_text(std::span<const int> lines);

}  // namespace mg
