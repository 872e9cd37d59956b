#include "store/fs/lock_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <cerrno>

namespace mg {
namespace {

LockFile::Flock try_flock(const PosixFile& file) {
  if (flock(file.descriptor(), LOCK_EX | LOCK_NB) == 0) return LockFile::Flock::held;
  const bool taken = errno == EWOULDBLOCK || errno == EACCES;  // SMB may say the latter
  return taken ? LockFile::Flock::held_by_another : LockFile::Flock::unsupported;
}

std::string first_line(const PosixFile& file) {
  const std::string text = file.read(0, 512);
  return text.substr(0, text.find('\n'));
}

}  // namespace

LockFile::LockFile(std::filesystem::path path)
    : locked_file_(std::move(path), O_RDWR | O_CREAT), flock_(try_flock(locked_file_)) {}

bool LockFile::is_removed() const {
  struct stat status {};
  if (fstat(locked_file_.descriptor(), &status) != 0) return errno == ESTALE;
  return status.st_nlink == 0 || (stat(locked_file_.path().c_str(), &status) != 0 && errno == ENOENT);
}

std::optional<std::string> LockFile::owner_line() const {
  try {
    return first_line(PosixFile(locked_file_.path(), O_RDONLY));
  } catch (const FileError&) {
    if (is_removed()) return "";
  }
  try {
    return first_line(locked_file_);
  } catch (const FileError&) {
    return std::nullopt;
  }
}

void LockFile::write_owner_line(const std::string& line) const {
  try {
    const PosixFile file(locked_file_.path(), O_WRONLY);
    file.write(0, line + "\n");
    file.flush();
  } catch (const FileError&) {
    locked_file_.write(0, line + "\n");
    locked_file_.sync();
  }
}

}  // namespace mg
