// Preloaded by the tests to stand for file systems that they cannot mount, and machines that they lack.
//   FAULT_NO_LOCKS      flock is not supported
//   FAULT_READ_ONLY     no folder can be made, even by root
//   FAULT_FREE_BYTES=n  the disk is full after n more bytes
//   FAULT_SMB           a flocked file can be read and written only through the descriptor that locked it
//   FAULT_OUTAGE=file   while this file exists, the lock file can be neither opened, read nor written,
//                       and each attempt adds a byte to this file
//   FAULT_QUOTA=file    NFS past its quota: while this file exists, what was written to a path that contains
//                       FAULT_QUOTA_PATH is lost. Only FAULT_QUOTA_CALL (close or fsync) of the writer says
//                       so
//   FAULT_MEMORY=n      the machine has n bytes of memory
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdarg>
#include <cstdlib>
#include <filesystem>
#include <string>

namespace {

template <class Result, class... Arguments>
Result call_unless(bool fails, int error, const char* name, Arguments... arguments) {
  if (!fails) return reinterpret_cast<Result (*)(Arguments...)>(dlsym(RTLD_NEXT, name))(arguments...);
  errno = error;
  return -1;
}

bool fills_disk(std::size_t bytes) {
  static std::atomic<std::size_t> written = 0;
  const char* free = std::getenv("FAULT_FREE_BYTES");
  return free && (written += bytes) > std::strtoull(free, nullptr, 10);
}

std::string path_of(int file) {
  std::error_code closed;
  return std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(file), closed);
}

bool is_lock(std::string_view path) { return path.ends_with(".parts/lock"); }

bool is_switched_on(const char* variable) {
  const char* flag_file = std::getenv(variable);
  return flag_file && access(flag_file, F_OK) == 0;
}

bool is_outage() { return is_switched_on("FAULT_OUTAGE"); }

/// Returns true. It lets a test wait until the program has met the outage.
bool count_failed_attempt() {
  const int log = openat(AT_FDCWD, std::getenv("FAULT_OUTAGE"), O_WRONLY | O_APPEND);
  if (log >= 0 && write(log, "x", 1) >= 0) close(log);
  return true;
}

/// Calls close() or fsync(), which reports any data that the quota has dropped.
int call_with_quota(const char* name, int file) {
  bool is_lost = false;
  if (is_switched_on("FAULT_QUOTA") && std::string_view(name) == std::getenv("FAULT_QUOTA_CALL")) {
    const std::string path = path_of(file);
    is_lost = path.find(std::getenv("FAULT_QUOTA_PATH")) != std::string::npos && !is_lock(path) &&
              (fcntl(file, F_GETFL) & O_ACCMODE) != O_RDONLY && ftruncate(file, 0) == 0;
  }
  const int result = call_unless<int>(false, 0, name, file);
  if (is_lost) errno = EDQUOT;
  return is_lost ? -1 : result;
}

std::atomic<int> locking_file = -1;

/// What a read or a write fails with; 0 if it does not.
int error_of_transfer(int file) {
  if (is_outage() && is_lock(path_of(file)) && count_failed_attempt()) return EIO;
  return std::getenv("FAULT_SMB") && file != locking_file && is_lock(path_of(file)) ? EACCES : 0;
}

}  // namespace

extern "C" {

int open(const char* path, int flags, ...) {
  std::va_list rest;
  va_start(rest, flags);
  const mode_t mode = (flags & O_CREAT) != 0 ? va_arg(rest, mode_t) : 0;
  va_end(rest);
  return call_unless<int>(is_outage() && is_lock(path) && count_failed_attempt(), EIO, "open", path, flags,
                          mode);
}

int close(int file) { return call_with_quota("close", file); }

int fsync(int file) { return call_with_quota("fsync", file); }

long sysconf(int name) noexcept {
  const char* memory = std::getenv("FAULT_MEMORY");
  if (memory && name == _SC_PHYS_PAGES) return std::strtol(memory, nullptr, 10) / getpagesize();
  return call_unless<long>(false, 0, "sysconf", name);
}

ssize_t pread(int file, void* bytes, std::size_t count, off_t offset) {
  const int error = error_of_transfer(file);
  return call_unless<ssize_t>(error != 0, error, "pread", file, bytes, count, offset);
}

int flock(int file, int operation) noexcept {
  const int result = call_unless<int>(std::getenv("FAULT_NO_LOCKS"), ENOSYS, "flock", file, operation);
  if (result == 0 && is_lock(path_of(file))) locking_file = file;
  if (result != 0 && std::getenv("FAULT_SMB")) errno = EACCES;
  return result;
}

int mkdir(const char* path, mode_t mode) noexcept {
  return call_unless<int>(std::getenv("FAULT_READ_ONLY"), EACCES, "mkdir", path, mode);
}

ssize_t pwrite(int file, const void* bytes, std::size_t count, off_t offset) {
  const int error = fills_disk(count) ? ENOSPC : error_of_transfer(file);
  return call_unless<ssize_t>(error != 0, error, "pwrite", file, bytes, count, offset);
}

ssize_t pwrite64(int file, const void* bytes, std::size_t count, off64_t offset) {
  return pwrite(file, bytes, count, offset);
}
}
