// Option values as people type them. Each parser throws InputError with the cause; the caller adds the place.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace mg {

/// A finite number such as -4, 0.25, 1e4 or 10_000; nothing if the text is anything else.
std::optional<double> to_number(std::string_view text);

/// One whole number from `lowest` to `highest`.
std::uint64_t parse_count(std::string_view text, std::uint64_t lowest, std::uint64_t highest);

/// Numbers and inclusive ranges first:last[:step] or first..last, in ascending order without repeats.
std::vector<double> parse_list(std::string_view text, bool whole);

/// The indices in `words` of the listed words, in ascending order without repeats. Case is ignored.
std::vector<double> parse_words(std::string_view text, std::span<const std::string_view> words);

/// Seconds, or SLURM's MM:SS, HH:MM:SS, D-HH, D-HH:MM and D-HH:MM:SS.
double parse_duration(std::string_view text);

/// true, yes, on, 1 or an empty text; or false, no, off or 0.
bool parse_flag(std::string_view text);

}  // namespace mg
