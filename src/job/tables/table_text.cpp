#include "job/tables/table_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <isa-l/igzip_lib.h>

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "base/text.hpp"
#include "mg/error.hpp"

namespace mg {
namespace {

constexpr std::string_view gzip_magic = "\x1f\x8b";

/// A gzip file may have several members, as after `cat a.gz b.gz`.
std::string gunzip(std::string_view bytes, const std::string& name, std::int64_t limit) {
  const auto state = std::make_unique<inflate_state>();
  std::vector<std::uint8_t> buffer(1 << 16);
  std::string text;
  while (bytes.starts_with(gzip_magic)) {
    isal_inflate_init(state.get());
    state->crc_flag = ISAL_GZIP;
    // ISA-L does not write to its input.
    state->next_in = reinterpret_cast<std::uint8_t*>(const_cast<char*>(bytes.data()));
    state->avail_in = static_cast<std::uint32_t>(bytes.size());
    while (state->block_state != ISAL_BLOCK_FINISH) {
      state->next_out = buffer.data();
      state->avail_out = static_cast<std::uint32_t>(buffer.size());
      const bool is_intact = isal_inflate(state.get()) == ISAL_DECOMP_OK;
      if (!is_intact || (state->block_state != ISAL_BLOCK_FINISH && state->avail_out > 0))
        throw InputError(fmt::format("{} is a gzip file that is damaged or cut short", name));
      text.append(reinterpret_cast<const char*>(buffer.data()), buffer.size() - state->avail_out);
      if (std::ssize(text) > limit)
        throw InputError(fmt::format("{} unpacks to more than the limit of {} MiB", name, limit >> 20));
    }
    bytes.remove_prefix(bytes.size() - state->avail_in);
  }
  if (bytes.find_first_not_of('\0') != std::string_view::npos)
    throw InputError(fmt::format("{} is a gzip file with other data after its end", name));
  return text;
}

void refuse_binary_formats(std::string_view bytes, const std::string& name) {
  constexpr std::string_view unpack = "unpack it, or compress it with gzip";
  const auto refuse_if = [&](bool is_format, std::string_view format, std::string_view remedy) {
    if (is_format) throw InputError(fmt::format("{} is {}, and only text is read; {}", name, format, remedy));
  };
  refuse_if(bytes.starts_with("PK\x03\x04"), "a zip archive, a spreadsheet or an .npz file",
            "unpack it, or save the table as CSV");
  refuse_if(bytes.starts_with("BZh") && bytes.substr(0, 10).ends_with("1AY&SY"), "compressed with bzip2",
            unpack);
  refuse_if(bytes.starts_with("\xfd"
                              "7zXZ"),
            "compressed with xz", unpack);
  refuse_if(bytes.starts_with("\x28\xb5\x2f\xfd"), "compressed with zstd", unpack);
  refuse_if(bytes.size() > 262 && bytes.substr(257, 5) == "ustar", "a tar archive",
            "extract the file from it");
  refuse_if(bytes.starts_with("\x93NUMPY"), "a NumPy .npy file", "save the array with numpy.savetxt");
  refuse_if(bytes.starts_with("MATLAB 5.0 MAT") || bytes.starts_with("MATLAB 7.3 MAT"), "a MATLAB .mat file",
            "save the table with writematrix");
  refuse_if(bytes.starts_with("\x89HDF"), "an HDF5 file", "save its dataset with numpy.savetxt");
}

/// NumPy 2 prints the type around each number of a list or a dictionary.
std::string without_numpy_types(std::string text) {
  if (text.find("np.") == std::string::npos) return text;
  std::string plain;
  std::string_view rest = text;
  for (std::size_t at = rest.find("np."); at != rest.npos; at = rest.find("np.")) {
    const std::size_t open = rest.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789", at + 3);
    const std::size_t close = open == rest.npos ? open : rest.find_first_not_of("0123456789+-.e", open + 1);
    const bool is_number = close != rest.npos && rest[open] == '(' && rest[close] == ')';
    plain += rest.substr(0, is_number ? at : at + 3);
    if (is_number) plain += rest.substr(open + 1, close - open - 1);
    rest.remove_prefix(is_number ? close + 1 : at + 3);
  }
  return plain += rest;
}

}  // namespace

std::string table_text(std::string_view bytes, const std::string& name, std::int64_t limit) {
  std::string unpacked;
  if (bytes.starts_with(gzip_magic)) {
    unpacked = gunzip(bytes, name, limit);
    bytes = unpacked;
  }
  refuse_binary_formats(bytes, name);
  return without_numpy_types(decode_text(bytes, name));
}

std::string column_key(std::string_view name) {
  std::string key = lower_case(name);
  std::erase_if(key,
                [](char letter) { return (letter < 'a' || letter > 'z') && (letter < '0' || letter > '9'); });
  return key;
}

std::string lines_text(std::span<const int> lines) {
  constexpr std::size_t max_listed = 5;
  if (lines.empty()) return "no lines";
  return fmt::format("line{} {}{}", lines.size() == 1 ? "" : "s",
                     fmt::join(lines.first(std::min(lines.size(), max_listed)), ", "),
                     lines.size() > max_listed ? fmt::format(" and {} more", lines.size() - max_listed) : "");
}

}  // namespace mg
