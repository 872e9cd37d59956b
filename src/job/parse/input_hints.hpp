// Likely mistakes, such as numbers in the notation of another language or country, and what to write for
// them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "model/parameters.hpp"

namespace mg {

/// A clause for the error about a word that is not a number, such as "; write it out, as 10000" for 10^4.
/// Empty if there is nothing to suggest.
std::string number_hint(std::string_view word);

/// The same for a word in a list, where 2-10 also gets a hint on how to write a range.
std::string list_hint(std::string_view word);

/// A warning if a valid list for this parameter was probably meant otherwise; empty if it was not.
std::string warning_about_list(std::string_view text, const Parameter& parameter);

/// A warning if there are too few measured steps for the variances to mean anything; empty if there are
/// enough.
std::string warning_about_steps(std::int64_t steps);

}  // namespace mg
