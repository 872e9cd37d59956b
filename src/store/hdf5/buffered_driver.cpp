// The HDF5 file driver through which new files are written. The files are ordinary ones that any driver
// reads.
//
// HDF5's default driver makes a system call for each chunk of a few kilobytes, which costs the kernel several
// times as much as the same bytes in large writes, and a cluster file system more still. This driver keeps
// the end of the growing file in a buffer, and starts the disk on each full buffer so that the last sync is
// short.
#include <fcntl.h>

#include <algorithm>
#include <cstring>
#include <limits>
#include <system_error>

#include "store/fs/posix_file.hpp"
#include "store/hdf5/calls.hpp"

namespace mg::h5 {
namespace {

class BufferedFile : public H5FD_t {
 public:
  explicit BufferedFile(const char* path) : H5FD_t{}, file_(path, O_RDWR | O_CREAT | O_TRUNC) {
    buffer_.reserve(buffer_bytes);
  }

  std::int64_t size() const { return start_ + std::ssize(buffer_); }

  void write(std::int64_t offset, std::string_view bytes) {
    while (!bytes.empty()) {
      if (offset > size() + max_gap_bytes || offset >= buffer_end()) {
        flush();
        start_ = offset;
      }
      const std::string_view part = bytes.substr(0, (offset < start_ ? start_ : buffer_end()) - offset);
      if (offset < start_) {
        file_.write(offset, part);
      } else {
        if (offset > size()) buffer_.resize(offset - start_);
        buffer_.replace(offset - start_, part.size(), part);
      }
      offset += std::ssize(part);
      bytes.remove_prefix(part.size());
    }
  }

  /// What has not been written reads as zeros.
  void read(std::int64_t offset, std::span<char> bytes) const {
    std::ranges::fill(bytes, '\0');
    const std::int64_t in_file = std::clamp<std::int64_t>(start_ - offset, 0, std::ssize(bytes));
    if (in_file > 0) file_.read(offset, in_file).copy(bytes.data(), in_file);
    if (const std::int64_t rest = offset + in_file; rest >= start_ && rest < size())
      buffer_.copy(bytes.data() + in_file, bytes.size() - in_file, rest - start_);
  }

  void flush() {
    if (buffer_.empty()) return;
    file_.write(start_, buffer_);
    file_.start_writeback(start_, std::ssize(buffer_));
    start_ = size();
    buffer_.clear();
  }

  void truncate() {
    flush();
    start_ = static_cast<std::int64_t>(allocated);
    file_.resize(start_);
  }

  void close() {
    flush();
    file_.flush();
  }

  /// What H5Fget_vfd_handle() points to. The descriptor comes first, as with HDF5's default driver.
  struct VfdHandle {
    int descriptor;
    BufferedFile* file;
  };
  VfdHandle* handle() { return &(handle_ = {file_.descriptor(), this}); }

  haddr_t allocated = 0;  ///< HDF5's "end of address"

 private:
  static constexpr std::int64_t buffer_bytes = 2 << 20;
  /// HDF5 allocates some blocks before it writes them. A small gap is filled with zeros for the time being.
  static constexpr std::int64_t max_gap_bytes = 1 << 16;

  /// Aligned, so that the kernel can use its largest pages.
  std::int64_t buffer_end() const { return (start_ / buffer_bytes + 1) * buffer_bytes; }

  PosixFile file_;
  VfdHandle handle_{};
  std::int64_t start_ = 0;  // of the buffer; nothing beyond it has been written to the file
  std::string buffer_;
};

BufferedFile& file_of(H5FD_t* file) { return *static_cast<BufferedFile*>(file); }
const BufferedFile& file_of(const H5FD_t* file) { return *static_cast<const BufferedFile*>(file); }

BufferedFile& file_of(const Group& file) {
  void* handle = nullptr;
  check(H5Fget_vfd_handle(file, H5P_DEFAULT, &handle));
  return *static_cast<BufferedFile::VfdHandle*>(handle)->file;
}

/// No exception may pass through the library, so it becomes an entry of HDF5's error stack.
template <class Action>
herr_t status_of(Action action) {
  std::string cause;
  try {
    action();
    return 0;
  } catch (const FileError& error) {
    cause = std::generic_category().message(error.error_number());
  } catch (const std::exception& error) {
    cause = error.what();
  }
  H5Epush2(H5E_DEFAULT, __FILE__, __func__, __LINE__, H5E_ERR_CLS, H5E_IO, H5E_WRITEERROR, "%s",
           cause.c_str());
  return -1;
}

hid_t register_driver() {
  H5FD_class_t driver{};
#ifdef H5FD_CLASS_VERSION
  driver.version = H5FD_CLASS_VERSION;
  driver.value = 511;  // in the range for unregistered drivers; it is not stored in the file
#endif
  driver.name = "mg_buffered";
  driver.maxaddr = std::numeric_limits<std::int64_t>::max();
  driver.fc_degree = H5F_CLOSE_WEAK;
  const H5FD_mem_t free_lists[] = H5FD_FLMAP_DICHOTOMY;  // NOLINT(modernize-avoid-c-arrays)
  std::ranges::copy(free_lists, std::begin(driver.fl_map));
  driver.open = [](const char* path, unsigned, hid_t, haddr_t) {
    H5FD_t* file = nullptr;
    status_of([&] { file = new BufferedFile(path); });
    return file;
  };
  driver.close = [](H5FD_t* file) {
    const herr_t status = status_of([&] { file_of(file).close(); });
    delete &file_of(file);
    return status;
  };
  driver.query = [](const H5FD_t*, unsigned long* features) -> herr_t {
    *features = H5FD_FEAT_AGGREGATE_METADATA | H5FD_FEAT_AGGREGATE_SMALLDATA | H5FD_FEAT_ACCUMULATE_METADATA;
    return 0;
  };
  driver.get_eoa = [](const H5FD_t* file, H5FD_mem_t) { return file_of(file).allocated; };
  driver.set_eoa = [](H5FD_t* file, H5FD_mem_t, haddr_t end) -> herr_t {
    file_of(file).allocated = end;
    return 0;
  };
  driver.get_eof = [](const H5FD_t* file, H5FD_mem_t) { return static_cast<haddr_t>(file_of(file).size()); };
  driver.get_handle = [](H5FD_t* file, hid_t, void** handle) -> herr_t {
    *handle = file_of(file).handle();
    return 0;
  };
  driver.read = [](H5FD_t* file, H5FD_mem_t, hid_t, haddr_t offset, std::size_t size, void* bytes) {
    return status_of([&] {
      file_of(file).read(static_cast<std::int64_t>(offset), {static_cast<char*>(bytes), size});
    });
  };
  driver.write = [](H5FD_t* file, H5FD_mem_t, hid_t, haddr_t offset, std::size_t size, const void* bytes) {
    return status_of([&] {
      file_of(file).write(static_cast<std::int64_t>(offset), {static_cast<const char*>(bytes), size});
    });
  };
  driver.flush = [](H5FD_t* file, hid_t, hbool_t) { return status_of([&] { file_of(file).flush(); }); };
  driver.truncate = [](H5FD_t* file, hid_t, hbool_t) { return status_of([&] { file_of(file).truncate(); }); };
  return check(H5FDregister(&driver));
}

}  // namespace

void use_buffered_driver(const Handle& access) {
  static const hid_t driver = register_driver();
  check(H5Pset_driver(access, driver, nullptr));
}

std::int64_t reserve_through_driver(const Group& file, std::int64_t size) {
  haddr_t& end = file_of(file).allocated;
  end += size;
  return static_cast<std::int64_t>(end) - size;
}

void write_through_driver(const Group& file, std::int64_t offset, std::string_view bytes) {
  try {
    file_of(file).write(offset, bytes);
  } catch (const FileError& error) {
    throw Error(std::generic_category().message(error.error_number()));
  }
}

}  // namespace mg::h5
