// Quotes file names for job files, which are lines of text, whereas a name may hold any byte except zero.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace mg {

/// The name as a job file's value: in plain quotes if possible, and otherwise in the shell's form
/// $'it\'s\x0a'.
std::string quote_name(std::string_view name);

/// Removes a leading $'...' from the text, and returns the name in it. Nothing if the text starts otherwise.
/// Throws InputError.
std::optional<std::string> take_escaped_name(std::string_view& text);

}  // namespace mg
