// Segments are the files to which finished runs are appended as they arrive. An empty record ends a segment
// that has been sealed, that is, synced and renamed.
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

  /// Once this returns, the record survives the end of the process.
  BlockLocation append(std::string_view record);
  /// Starts to sync the records so far in the background. Throws if the previous sync has failed.
  void seal();
  /// Seals the segment and waits until it is on the disk.
  void flush();

 private:
  PartsFolder folder_;
  int number_ = 0;
  std::optional<PosixFile> file_;
  std::int64_t size_ = 0;
  std::future<void> sealing_;
};

}  // namespace mg
