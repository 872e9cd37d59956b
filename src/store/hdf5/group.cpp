

#include <algorithm>

#include <optional>
#include <system_error>

#include "store/fs/posix_file.hpp"
#include "store/hdf5/calls.hpp"

namespace mg::h5 {
namespace {

/// By default the metadata cache grows with the number of chunks.
void fix_cache_size(H5AC_cache_config_t& cache, std::size_t more_bytes) {
  cache.set_initial_size = true;
  cache.initial_size = cache.min_size = cache.max_size =
      (1 << 18) + std::min<std::size_t>(more_bytes, 1 << 26);
}

hid_t dataset_creation_list(bool compressed) {
  const hid_t creation = check(H5Pcreate(H5P_DATASET_CREATE));
  check(H5Pset_obj_track_times(creation, false));
  if (compressed) {
    check(H5Pset_shuffle(creation));
    check(H5Pset_deflate(creation, 1));
  }
  return creation;
}

}  // namespace

Handle file_access() {
  // HDF5's own clean-up at exit crashes on a file that failed to close.
  [[maybe_unused]] static const herr_t once = H5dont_atexit();
  check(H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr));
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERSION_LE(1, 10, 99))
  check(H5Pset_file_locking(access, false, true));  // no file is changed once it has its name
#endif
  H5AC_cache_config_t cache{};
  cache.version = H5AC__CURR_CACHE_CONFIG_VERSION;
  check(H5Pget_mdc_config(access, &cache));
  fix_cache_size(cache, 0);
  check(H5Pset_mdc_config(access, &cache));
  // Without a sieve buffer, a failed write is reported by the call that made it.
  check(H5Pset_sieve_buf_size(access, 0));
  return access;
}

Group Group::create_file(const std::filesystem::path& path, std::int64_t user_block) {
  const Handle access = file_access(), creation(H5Pcreate(H5P_FILE_CREATE));
  check(H5Pset_userblock(creation, user_block));
  // HDF5 2 defaults to newer structures than HDF5 1. This way every build writes the same ones.
  check(H5Pset_libver_bounds(access, H5F_LIBVER_EARLIEST, H5F_LIBVER_LATEST));
  use_buffered_driver(access);
  return Group(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation, access));
}

Group Group::open_file(const std::filesystem::path& path) {
  const Handle access = file_access();
  return Group(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access));
}

void Group::sync_and_close_file() {
  if (const std::string cause = take_deferred_error(); !cause.empty()) throw Error(cause);
  void* handle = nullptr;
  check(H5Fget_vfd_handle(*this, H5P_DEFAULT, &handle));
  // HDF5 never syncs, and it writes once more as it closes. So a copy of its descriptor is synced afterwards.
  PosixFile file = PosixFile::duplicate(*static_cast<const int*>(handle));
  check(H5Fflush(*this, H5F_SCOPE_LOCAL));  // in case an open object delays the close
  close();
  try {
    file.sync_and_close();
  } catch (const FileError& error) {
    throw Error(std::generic_category().message(error.error_number()));
  }
}

void Group::enlarge_metadata_cache(std::size_t bytes) const {
  H5AC_cache_config_t cache{};
  cache.version = H5AC__CURR_CACHE_CONFIG_VERSION;
  check(H5Fget_mdc_config(*this, &cache));
  fix_cache_size(cache, bytes);
  check(H5Fset_mdc_config(*this, &cache));
}

bool Group::has(const std::string& name) const {
  return check(H5Lexists(*this, name.c_str(), H5P_DEFAULT)) > 0;
}

bool Group::is_hard_link(const std::string& name) const {
  H5L_info_t link{};
  check(H5Lget_info(*this, name.c_str(), &link, H5P_DEFAULT));
  return link.type == H5L_TYPE_HARD;
}

Kind Group::kind_of(const std::string& name) const {
  const hid_t object = H5Oopen(*this, name.c_str(), H5P_DEFAULT);
  if (object < 0 && !is_hard_link(name)) return Kind::other;
  const H5I_type_t type = H5Iget_type(Handle(object));
  return type == H5I_GROUP ? Kind::group : type == H5I_DATASET ? Kind::dataset : Kind::other;
}

unsigned Group::tracked_order() const {
  unsigned order = 0;
  check(H5Pget_link_creation_order(Handle(H5Gget_create_plist(group("."))), &order));
  return order;
}

std::vector<std::string> Group::names(bool in_creation_order) const {
  std::vector<std::string> found;
  const auto collect = [](hid_t, const char* name, const H5L_info_t*, void* list) -> herr_t {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return 0;
  };
  const unsigned order = in_creation_order ? tracked_order() : 0;
  H5G_info_t storage{};
  check(H5Gget_info(*this, &storage));
  // Asked for any other than its native order, HDF5 fetches the names at random and then sorts them.
  const bool has_index =
      (order & H5P_CRT_ORDER_INDEXED) != 0 && storage.storage_type == H5G_STORAGE_TYPE_DENSE;
  check(H5Literate(*this, order != 0 ? H5_INDEX_CRT_ORDER : H5_INDEX_NAME,
                   has_index ? H5_ITER_NATIVE : H5_ITER_INC, nullptr, collect, &found));
  return found;
}

Group Group::group(const std::string& name) const {
  return Group(H5Gopen2(*this, name.c_str(), H5P_DEFAULT));
}
Dataset Group::dataset(const std::string& name) const {
  return Dataset(H5Dopen2(*this, name.c_str(), H5P_DEFAULT));
}

Group Group::create_group(const std::string& name, GroupSize buffer) const {
  const Handle creation(H5Pcreate(H5P_GROUP_CREATE));
  if (buffer == GroupSize::large) {  // tracking the creation order selects the group format of HDF5 1.8
    check(H5Pset_link_creation_order(creation, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
    check(H5Pset_attr_creation_order(creation, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
    check(H5Pset_obj_track_times(creation, false));
  }
  return Group(H5Gcreate2(*this, name.c_str(), H5P_DEFAULT, creation, H5P_DEFAULT));
}

Dataset Group::create_dataset(std::string_view name, Type type, const Shape& shape,
                              std::string_view description, const Shape& chunk, double fill) const {
  // Building a property list costs a good part of creating a small dataset, so the usual two are kept.
  static const hid_t contiguous = dataset_creation_list(false), compressed = dataset_creation_list(true);
  hid_t creation = chunk.empty() ? contiguous : compressed;
  std::optional<Handle> with_fill;
  if (!chunk.empty()) {
    if (fill != 0) {
      creation = with_fill.emplace(H5Pcopy(compressed));
      check(H5Pset_fill_value(creation, H5T_NATIVE_DOUBLE, &fill));
    }
    const std::vector<hsize_t> sizes(chunk.begin(), chunk.end());
    check(H5Pset_chunk(creation, static_cast<int>(sizes.size()), sizes.data()));
  }
  Dataset created(H5Dcreate2(*this, std::string(name).c_str(), type_handle(type), space_of(shape),
                             H5P_DEFAULT, creation, H5P_DEFAULT));
  created.set("description", std::string(description));
  return created;
}

}  // namespace mg::h5
