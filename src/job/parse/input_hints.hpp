// Likely slips, such as numbers in the notation of another language or country, and what to write for them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "model/parameters.hpp"

namespace mg {

/// For a word that is no number: "; write 1e4" for 10^4, and the like. Empty if there is nothing to suggest.
std::string number_hint(std::string_view word);

/// For a word of a list that is no number: "; write a range as 2:10" for 2-10. Else as number_hint.
std::string list_hint(std::string_view word);

/// Why a list for this parameter may not mean what it says, and what to write. Empty if it is beyond doubt.
std::string warning_about_list(std::string_view text, const Parameter& parameter);

/// Why so few measured steps give variances that mean nothing. Empty if there are enough.
std::string warning_about_steps(std::int64_t steps);

}  // namespace mg
