#include "store/hdf5/group_image.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "store/fs/posix_file.hpp"
#include "store/hdf5/calls.hpp"

namespace mg::h5 {
namespace {

/// HDF5 reads 512 bytes at an object header of unknown size, and may cache them. This gap keeps an image that
/// is still unwritten out of that cache. It also keeps an image clear of the scratch file's own root group.
constexpr std::int64_t gap_bytes = 1024;

std::int64_t end_of_allocation(const Group& file) {
  haddr_t end = 0;
  check(H5Fget_eoa(file, &end));
  return static_cast<std::int64_t>(end);
}

/// Creates an empty file in the temporary folder. It stays sparse, so the offset of an image costs nothing.
std::string new_scratch_file() {
  std::error_code unusable;
  const std::filesystem::path folder = std::filesystem::temp_directory_path(unusable);
  std::string path = (unusable ? std::filesystem::path("/tmp") : folder) / "mg_group.XXXXXX";
  const int descriptor = mkstemp(path.data());
  if (descriptor < 0) throw std::system_error(errno, std::generic_category(), "cannot create " + path);
  close(descriptor);
  return path;
}

}  // namespace

GroupImage build_image(std::int64_t offset, const GroupFiller& fill) {
  const Handle access = file_access();
  check(H5Pset_fapl_sec2(access));
  check(H5Pset_libver_bounds(access, H5F_LIBVER_EARLIEST, H5F_LIBVER_LATEST));  // as in create_file()
  // Otherwise HDF5 would set aside blocks before the offset, and put parts of the group there.
  check(H5Pset_meta_block_size(access, 0));
  check(H5Pset_small_data_block_size(access, 0));
  const std::string path = new_scratch_file();
  const PosixFile scratch(path, O_RDONLY);
  const hid_t created = H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access);
  unlink(path.c_str());
  Group file(created);
  const std::int64_t used = end_of_allocation(file);
  if (used > offset || check(H5Fget_freespace(file)) > 0) throw Error("cannot place a group at its offset");
  check(H5Fincrement_filesize(file, offset - used));

  Group group(H5Gcreate_anon(file, H5P_DEFAULT, H5P_DEFAULT));
  check(H5Oincr_refcount(group));  // or closing would delete it
  fill(group);
  const auto address = static_cast<std::int64_t>(address_of(group));
  group.close();
  file.close();
  if (const std::string cause = take_deferred_error(); !cause.empty()) throw Error(cause);
  return {scratch.read(offset, scratch.size() - offset), address};
}

std::int64_t image_size(const GroupFiller& fill) { return std::ssize(build_image(gap_bytes, fill).bytes); }

std::int64_t reserve_image(const Group& file, std::int64_t size) {
  return reserve_through_driver(file, gap_bytes + size) + gap_bytes;
}

void write_image(const Group& file, std::int64_t offset, std::string_view bytes) {
  write_through_driver(file, offset, bytes);
}

void link_image(const Group& file, std::int64_t address, const std::string& path) {
  const auto reference = static_cast<hobj_ref_t>(address);
  const Handle group(H5Rdereference2(file, H5P_DEFAULT, H5R_OBJECT, &reference));
  check(H5Olink(group, file, path.c_str(), H5P_DEFAULT, H5P_DEFAULT));
  check(H5Odecr_refcount(group));  // the builder's
}

}  // namespace mg::h5
