#include "store/format/record.hpp"

#include <isa-l/crc.h>

#include <bit>
#include <cstddef>

#include "mg/play.hpp"

namespace mg {
namespace {

static_assert(std::endian::native == std::endian::little, "records and chunks are little-endian");
static_assert(std::has_unique_object_representations_v<RecordHeader>, "padding would enter the checksum");

std::uint32_t checksum_of(const RecordHeader& header) {
  return crc32_gzip_refl(0, reinterpret_cast<const unsigned char*>(&header),
                         offsetof(RecordHeader, header_checksum));
}

std::uint32_t checksum_of_body(std::string_view record) {
  record.remove_prefix(sizeof(RecordHeader));
  return crc32_gzip_refl(0, reinterpret_cast<const unsigned char*>(record.data()), record.size());
}

}  // namespace

Snapshot start_record() {
  Snapshot record;
  record.write(RecordHeader{});
  return record;
}

std::string finish_record(Snapshot record, std::uint64_t cell, RunRange runs, int format) {
  std::string bytes = record.take();
  RecordHeader header{Snapshot(record_magic).read<std::uint64_t>(),
                      format,
                      stream_version,
                      cell,
                      runs,
                      std::ssize(bytes),
                      checksum_of_body(bytes)};
  header.header_checksum = checksum_of(header);
  std::memcpy(bytes.data(), &header, sizeof header);
  return bytes;
}

std::optional<RecordHeader> header_of(std::string_view bytes) {
  if (bytes.size() < sizeof(RecordHeader) || !bytes.starts_with(record_magic)) return std::nullopt;
  const auto header = Snapshot(bytes).read<RecordHeader>();
  const bool sound =
      header.header_checksum == checksum_of(header) && header.bytes >= std::int64_t{sizeof header};
  return sound ? std::optional(header) : std::nullopt;
}

bool is_intact(std::string_view record) {
  const auto header = header_of(record);
  return header && header->bytes == std::ssize(record) && header->body_checksum == checksum_of_body(record);
}

}  // namespace mg
