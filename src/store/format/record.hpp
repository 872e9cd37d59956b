// A record is a header with checksums, followed by a body. Everything in the parts folder is made of records.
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
  std::int64_t bytes = 0;  ///< the size, including this header
  std::uint32_t body_checksum = 0, header_checksum = 0;
};

/// Starts a record. Write the body into the result, and pass that to finish_record().
Snapshot start_record();
std::string finish_record(Snapshot record, std::uint64_t cell = 0, RunRange runs = {}, int format = 1);

/// Returns nothing unless the bytes start with an undamaged header.
std::optional<RecordHeader> header_of(std::string_view bytes);

/// Whether the bytes are one whole, undamaged record.
bool is_intact(std::string_view record);

}  // namespace mg
