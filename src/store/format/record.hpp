// The checksummed frame around everything in the parts folder.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/run_set.hpp"
#include "mg/snapshot.hpp"

namespace mg {

inline constexpr std::string_view record_magic = "mgrecord";

struct RecordHeader {
  std::uint64_t magic = 0;
  std::int32_t format = 0, stream_version = 0;
  std::uint64_t cell = 0;
  RunRange runs;
  std::int64_t bytes = 0;  ///< with this header
  std::uint32_t body_checksum = 0, header_checksum = 0;
};

/// A writer with room for the header.
Snapshot start_record();
std::string finish_record(Snapshot record, std::uint64_t cell = 0, RunRange runs = {}, int format = 1);

/// Nothing unless the bytes start with an undamaged header.
std::optional<RecordHeader> header_of(std::string_view bytes);

/// Whether the bytes are one whole, undamaged record.
bool is_intact(std::string_view record);

}  // namespace mg
