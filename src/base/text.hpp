// Reads text files as editors and spreadsheets save them, and normalises their encoding, spaces and quotes.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace mg {

/// Throws InputError if the file cannot be read or has more than `limit` bytes.
std::string read_file(const std::filesystem::path& path, std::int64_t limit);

/// Converts UTF-8, UTF-16, UTF-32 or Windows-1252 with any line ends to UTF-8 with '\n'. `name` is for
/// messages.
std::string decode_text(std::string_view bytes, const std::string& name);

bool is_utf8(std::string_view bytes);

/// Replaces the dashes of word processors and PDFs with hyphens.
std::string normalize_dashes(std::string_view text);

/// Removes and returns the first line.
std::string_view take_line(std::string_view& text);

/// Removes white space at both ends, including no-break spaces.
std::string_view trim(std::string_view text);

/// Removes one pair of straight or curly quotes around the whole text.
std::string_view unquote(std::string_view text);

/// The length of the quoted part that the text starts with, quotes included; 0 if there is none.
std::size_t quoted_length(std::string_view text);

std::string lower_case(std::string_view text);

/// Quotes and shortens the text and removes its control characters, for a one-line message.
std::string quote_for_message(std::string_view text);

}  // namespace mg
