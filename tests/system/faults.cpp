// Preloaded by the tests to stand for file systems that they cannot mount.
//   FAULT_NO_LOCKS      flock is not supported
//   FAULT_READ_ONLY     no folder can be made, even by root
//   FAULT_FREE_BYTES=n  the disk is full after n more bytes
#include <dlfcn.h>
#include <sys/types.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>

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

}  // namespace

extern "C" {

int flock(int file, int operation) {
  return call_unless<int>(std::getenv("FAULT_NO_LOCKS"), ENOSYS, "flock", file, operation);
}

int mkdir(const char* path, mode_t mode) {
  return call_unless<int>(std::getenv("FAULT_READ_ONLY"), EACCES, "mkdir", path, mode);
}

ssize_t pwrite(int file, const void* bytes, std::size_t count, off_t offset) {
  return call_unless<ssize_t>(fills_disk(count), ENOSPC, "pwrite", file, bytes, count, offset);
}

ssize_t pwrite64(int file, const void* bytes, std::size_t count, off64_t offset) {
  return pwrite(file, bytes, count, offset);
}
}
