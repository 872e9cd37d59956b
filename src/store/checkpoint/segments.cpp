#include "store/checkpoint/segments.hpp"

#include <fcntl.h>

#include <cerrno>

namespace mg {
namespace {

/// Where a record may start at or after `offset`; the file's size if nowhere.
std::int64_t find_magic(const PosixFile& file, std::int64_t offset, std::int64_t size) {
  constexpr std::int64_t window = 1 << 16;
  for (; offset < size; offset += window) {
    const std::size_t found = file.read(offset, window + std::ssize(record_magic)).find(record_magic);
    if (found != std::string::npos) return offset + static_cast<std::int64_t>(found);
  }
  return size;
}

}  // namespace

SegmentScan scan_segment(const PartsFolder& folder, int number) {
  SegmentScan scan;
  try {
    const PosixFile file = folder.open_segment(number);
    const std::int64_t size = file.size();
    bool ended = false;
    for (std::int64_t offset = 0; offset + std::int64_t{sizeof(RecordHeader)} <= size;) {
      const auto header = header_of(file.read(offset, sizeof(RecordHeader)));
      if (header && header->bytes > size - offset) break;  // being written, or cut by a kill
      if (!header || !is_intact(file.read(offset, header->bytes))) {
        scan.damaged = true;
        offset = find_magic(file, offset + 1, size);
        continue;
      }
      ended = header->runs.size() == 0;
      if (!ended)
        scan.blocks.push_back(
            {header->cell, header->runs, number, offset, header->bytes, header->stream_version});
      offset += header->bytes;
    }
    if (!ended && file.path() == folder.segment(number, true)) scan.damaged = true;
  } catch (const FileError& error) {
    if (error.error_number() != ENOENT && error.error_number() != EIO) throw;
    scan.damaged = error.error_number() == EIO;  // ENOENT: the job has just been merged
  }
  return scan;
}

SegmentWriter::SegmentWriter(PartsFolder folder) : folder_(std::move(folder)) {
  const std::vector<int> numbers = folder_.segment_numbers();
  if (!numbers.empty()) number_ = numbers.back();
  // A killed job leaves a segment unsynced, and its runs are about to replace their checkpoints.
  for (const std::filesystem::path& unsealed : folder_.files(".open")) PosixFile(unsealed, O_RDONLY).sync();
}

BlockLocation SegmentWriter::append(std::string_view record) {
  const auto header = Snapshot(record).read<RecordHeader>();
  if (!file_) {
    file_.emplace(folder_.segment(++number_, false), O_WRONLY | O_CREAT | O_EXCL);
    size_ = 0;
  }
  try {
    file_->write(size_, record);
  } catch (const FileError&) {
    file_.reset();  // nothing may follow half a record
    throw;
  }
  return {header.cell,  header.runs,          number_, std::exchange(size_, size_ + header.bytes),
          header.bytes, header.stream_version};
}

void SegmentWriter::seal() {
  if (sealing_.valid()) sealing_.get();
  if (!file_) return;
  append(finish_record(start_record()));
  sealing_ = std::async(std::launch::async,
                        [file = std::move(*file_), sealed = folder_.segment(number_, true)]() mutable {
                          file.sync_and_close();
                          commit_file(file.path(), sealed);
                        });
  file_.reset();
}

void SegmentWriter::flush() {
  seal();
  if (sealing_.valid()) sealing_.get();
}

}  // namespace mg
