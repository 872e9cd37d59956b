#include "store/fs/posix_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "mg/error.hpp"
#include "store/fs/user_file.hpp"

namespace mg {

namespace fs = std::filesystem;

namespace {

void copy_synced(const fs::path& from, const fs::path& to) {
  constexpr std::int64_t block_bytes = 1 << 20;
  const PosixFile source(from, O_RDONLY);
  PosixFile copy(to, O_WRONLY | O_CREAT | O_TRUNC);
  FilePermissions(from).apply_to(to);
  for (std::int64_t offset = 0, size = source.size(); offset < size; offset += block_bytes)
    copy.write(offset, source.read(offset, block_bytes));
  copy.sync_and_close();
}

}  // namespace

FileError::FileError(std::string_view action, const fs::path& path, int error_number, std::string_view cause)
    : std::runtime_error(fmt::format("cannot {} {}: {}", action, path.string(),
                                     cause.empty() ? std::generic_category().message(error_number) : cause)),
      error_number_(error_number) {}

PosixFile::PosixFile(fs::path path, int flags)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) throw FileError((flags & O_CREAT) != 0 ? "write" : "open", path_, errno);
}

PosixFile PosixFile::duplicate(int descriptor) {
  PosixFile copy;
  copy.path_ = "an open file";
  copy.descriptor_ = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
  if (copy.descriptor_ < 0) throw FileError("write", copy.path_, errno);
  return copy;
}

PosixFile::~PosixFile() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::int64_t PosixFile::size() const {
  struct stat status {};
  if (fstat(descriptor_, &status) != 0) throw FileError("read", path_, errno);
  return status.st_size;
}

std::string PosixFile::read(std::int64_t offset, std::int64_t count) const {
  std::string bytes;
  read(offset, count, bytes);
  return bytes;
}

void PosixFile::read(std::int64_t offset, std::int64_t count, std::string& bytes) const {
  bytes.resize(count);
  std::int64_t done = 0;
  while (done < count) {
    const ssize_t got = pread(descriptor_, &bytes[done], count - done, offset + done);
    if (got == 0) break;
    if (got < 0 && errno != EINTR) throw FileError("read", path_, errno);
    if (got > 0) done += got;
  }
  bytes.resize(done);
}

void PosixFile::write(std::int64_t offset, std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = pwrite(descriptor_, bytes.data(), bytes.size(), offset);
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) throw FileError("write", path_, errno);
    bytes.remove_prefix(written);
    offset += written;
  }
}

void PosixFile::resize(std::int64_t size) const {
  if (ftruncate(descriptor_, size) != 0) throw FileError("write", path_, errno);
}

void PosixFile::start_writeback(std::int64_t offset, std::int64_t count) const {
  // Without a flag to wait, a failed write is still reported by the next sync.
  sync_file_range(descriptor_, offset, count, SYNC_FILE_RANGE_WRITE);
}

void PosixFile::evict_from_cache(std::int64_t offset, std::int64_t count) const {
  posix_fadvise(descriptor_, offset, count, POSIX_FADV_DONTNEED);
}

void PosixFile::flush() const {
  const int copy = fcntl(descriptor_, F_DUPFD_CLOEXEC, 0);
  if (copy < 0 || close(copy) != 0) throw FileError("write", path_, errno);
}

void PosixFile::sync() const {
  // EINVAL: this file system has nothing to sync.
  if (fsync(descriptor_) != 0 && errno != EINVAL) throw FileError("write", path_, errno);
}

void PosixFile::sync_and_close() {
  sync();
  if (close(std::exchange(descriptor_, -1)) != 0) throw FileError("write", path_, errno);
}

void write_synced_file(const fs::path& path, std::string_view bytes) {
  PosixFile file(path, O_WRONLY | O_CREAT | O_TRUNC);
  file.write(0, bytes);
  file.sync_and_close();
}

void commit_file(const fs::path& temporary, const fs::path& path) {
  FilePermissions(path).apply_to(temporary);
  if (std::rename(temporary.c_str(), path.c_str()) != 0) {
    if (errno != EXDEV || temporary.parent_path() == path.parent_path())
      throw FileError("write", path, errno);
    const TemporaryFile beside(path);  // the temporary file's folder is a link to another file system
    copy_synced(temporary, beside.path());
    return commit_file(beside.path(), path);
  }
  PosixFile(fs::absolute(path).parent_path(), O_RDONLY).sync();
}

TemporaryFile::TemporaryFile(const fs::path& stem)
    : path_(fmt::format("{}.{}.tmp", stem.string(), getpid())) {}

TemporaryFile::~TemporaryFile() { unlink(path_.c_str()); }

fs::path output_path(const fs::path& given) {
  std::error_code error;
  fs::path path = follow_links(given);
  const fs::file_status status = fs::status(path, error);
  if (!path.has_filename() || (fs::exists(status) && !fs::is_regular_file(status))) {
    throw InputError(fmt::format("--output: {} is not a regular file; name a file such as {}", given.string(),
                                 fs::is_directory(status) ? (given / "results.h5").string() : "results.h5"));
  }
  const fs::path folder = path.has_parent_path() ? path.parent_path() : ".";
  if (!fs::is_directory(folder, error))
    throw InputError(fmt::format("--output: there is no folder {}", folder.string()));
  return path;
}

}  // namespace mg
