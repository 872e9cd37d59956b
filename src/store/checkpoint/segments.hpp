// A segment is a file of run blocks, appended as they arrive. An empty record ends a sealed one.
#pragma once

#include <future>
#include <optional>
#include <vector>

#include "store/checkpoint/parts_folder.hpp"
#include "store/format/record.hpp"

namespace mg {

struct BlockLocation {
  std::uint64_t cell = 0;
  RunRange runs;
  int segment = 0;
  std::int64_t offset = 0, bytes = 0;
  int stream_version = 0;
};

struct SegmentScan {
  std::vector<BlockLocation> blocks;  ///< all that are intact, even after a damaged one
  bool damaged = false;
};

SegmentScan scan_segment(const PartsFolder& folder, int number);

class SegmentWriter {
 public:
  explicit SegmentWriter(PartsFolder folder);

  /// From here on the record survives the death of the process.
  BlockLocation append(std::string_view record);
  /// Starts to make all records so far survive the death of the machine. It does not wait for the disk.
  void seal();
  /// Seals, and waits.
  void flush();

 private:
  PartsFolder folder_;
  int number_ = 0;
  std::optional<PosixFile> file_;
  std::int64_t size_ = 0;
  std::future<void> sealing_;
};

}  // namespace mg
