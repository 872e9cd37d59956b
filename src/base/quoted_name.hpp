// A file name may hold any byte but zero, and a job file is lines of text.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace mg {

/// The name as a job file's value: in quotes, or where those will not do as $'it\'s\x0a', like the shell's.
std::string quote_name(std::string_view name);

/// Removes a leading $'...' from the text, and returns the name in it. Nothing if the text starts otherwise.
/// Throws InputError.
std::optional<std::string> take_escaped_name(std::string_view& text);

}  // namespace mg
