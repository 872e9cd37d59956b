#include "store/hdf5/hdf5.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

#include "store/hdf5/calls.hpp"
#include "store/hdf5/strings.hpp"

namespace mg::h5 {
namespace {

using Sizes = std::vector<hsize_t>;

/// Closing a dataset writes its cached chunks, and a destructor cannot throw.
thread_local std::string deferred_error;

Sizes sizes_of(const Shape& shape) { return {shape.begin(), shape.end()}; }

/// The type of a variable-length string. It is never closed.
hid_t string_type(H5T_cset_t character_set) {
  const hid_t type = check(H5Tcopy(H5T_C_S1));
  check(H5Tset_size(type, H5T_VARIABLE));
  check(H5Tset_cset(type, character_set));
  return type;
}

/// Returns the dataspaces in memory and in the file. Giving both one shape keeps HDF5 on its fast path.
std::pair<Handle, Handle> select_rows(const Dataset& dataset, std::int64_t first_row, std::int64_t rows) {
  Sizes count = sizes_of(dataset.shape()), start(count.size());
  start.at(0) = first_row;
  count[0] = rows;
  Handle in_file(H5Dget_space(dataset));
  check(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr));
  return {space_of({count.begin(), count.end()}), std::move(in_file)};
}

}  // namespace

std::string innermost_cause() {
  std::string cause;
  const auto keep_first = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &cause);
  // HDF5 describes a failed system call at length. Keep only the part such as "No space left on device".
  constexpr std::string_view prefix = "error message = '";
  if (const std::size_t at = cause.find(prefix); at != std::string::npos) {
    cause.erase(0, at + prefix.size());
    return cause.substr(0, cause.find('\''));
  }
  return cause.empty() ? "HDF5 gives no cause" : cause;
}

Handle type_handle(Type type) {
  static const hid_t text = string_type(H5T_CSET_UTF8);
  const hid_t shared = type == Type::text     ? text
                       : type == Type::int32  ? H5T_NATIVE_INT32
                       : type == Type::int64  ? H5T_NATIVE_INT64
                       : type == Type::uint64 ? H5T_NATIVE_UINT64
                       : type == Type::byte   ? H5T_NATIVE_UINT8
                                              : H5T_NATIVE_DOUBLE;
  check(H5Iinc_ref(shared));
  return Handle(shared);
}

Handle space_of(const Shape& shape) {
  return Handle(H5Screate_simple(static_cast<int>(shape.size()), sizes_of(shape).data(), nullptr));
}

hobj_ref_t address_of(const Handle& object) {
  hobj_ref_t address = 0;
  check(H5Rcreate(&address, object, ".", H5R_OBJECT, -1));
  return address;
}

void write_raw_attribute(const Object& owner, const std::string& name, hid_t type, const Shape& shape,
                         const void* values) {
  check(H5Awrite(Handle(H5Acreate2(owner, name.c_str(), type, space_of(shape), H5P_DEFAULT, H5P_DEFAULT)),
                 type, values));
}

Handle::Handle(std::int64_t id) : id_(check(id)) {}

Handle::~Handle() {
  if (id_ >= 0 && H5Idec_ref(id_) < 0 && deferred_error.empty()) deferred_error = innermost_cause();
}

std::string take_deferred_error() { return std::exchange(deferred_error, {}); }

void Handle::close() { check(H5Idec_ref(std::exchange(id_, -1))); }

bool Object::has_attribute(const std::string& name) const {
  return check(H5Aexists(*this, name.c_str())) > 0;
}

std::vector<std::string> Object::attribute_names() const {
  std::vector<std::string> found;
  const auto collect = [](hid_t, const char* name, const H5A_info_t*, void* list) -> herr_t {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return 0;
  };
  check(H5Aiterate2(*this, H5_INDEX_NAME, H5_ITER_INC, nullptr, collect, &found));
  return found;
}

bool Object::has_text(const std::string& name) const {
  if (!has_attribute(name)) return false;
  const Handle attribute(H5Aopen(*this, name.c_str(), H5P_DEFAULT));
  return H5Tis_variable_str(Handle(H5Aget_type(attribute))) > 0 &&
         H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) == 1;
}

void Object::set(const std::string& name, const std::string& text) const {
  const std::string valid = as_utf8(text);
  const char* characters = valid.c_str();
  write_attribute(name, Type::text, static_cast<const void*>(&characters));
}

std::string Object::text(const std::string& name) const {
  char* characters = nullptr;
  read_attribute(name, Type::text, static_cast<void*>(&characters));
  std::string value = characters ? characters : "";
  H5free_memory(characters);
  return value;
}

void Object::write_attribute(const std::string& name, Type type, const void* value) const {
  write_raw_attribute(*this, name, type_handle(type), {}, value);
}

void Object::read_attribute(const std::string& name, Type type, void* value) const {
  const Handle attribute(H5Aopen(*this, name.c_str(), H5P_DEFAULT));
  if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != 1)
    throw Error("attribute " + name + " is not one value");
  check(H5Aread(attribute, type_handle(type), value));
}

Shape Dataset::shape() const {
  Sizes sizes(H5S_MAX_RANK);
  sizes.resize(check(H5Sget_simple_extent_dims(Handle(H5Dget_space(*this)), sizes.data(), nullptr)));
  return {sizes.begin(), sizes.end()};
}

std::int64_t Dataset::row_size() const {
  const Shape sizes = shape();
  if (sizes.empty()) throw Error("a dataset has no rows");
  return std::accumulate(sizes.begin() + 1, sizes.end(), std::int64_t{1}, std::multiplies());
}

void Dataset::write_rows(std::int64_t first_row, std::int64_t count, Type type, const void* values) const {
  if (count == 0) return;
  if (first_row == 0 && count == check(H5Sget_simple_extent_npoints(Handle(H5Dget_space(*this))))) {
    check(H5Dwrite(*this, type_handle(type), H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
    return;
  }
  const auto [in_memory, in_file] = select_rows(*this, first_row, count / row_size());
  check(H5Dwrite(*this, type_handle(type), in_memory, in_file, H5P_DEFAULT, values));
}

void Dataset::write_along_last_axis(const Shape& offset, const std::vector<double>& values) const {
  Shape count(offset.size(), 1);
  count.back() = std::ssize(values);
  const Handle in_file(H5Dget_space(*this));
  check(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, sizes_of(offset).data(), nullptr, sizes_of(count).data(),
                            nullptr));
  check(H5Dwrite(*this, H5T_NATIVE_DOUBLE, space_of(count), in_file, H5P_DEFAULT, values.data()));
}

void Dataset::read_rows(std::int64_t first_row, std::int64_t count, Type type, void* values) const {
  if (count == 0) return;
  const auto [in_memory, in_file] = select_rows(*this, first_row, count / row_size());
  check(H5Dread(*this, type_handle(type), in_memory, in_file, H5P_DEFAULT, values));
}

bool Dataset::has_chunks(Type type, const Shape& chunk) const {
  const Handle creation(H5Dget_create_plist(*this));
  if (H5Pget_layout(creation) != H5D_CHUNKED || H5Pget_nfilters(creation) != 2) return false;
  const auto filter = [&](unsigned index) {
    return H5Pget_filter2(creation, index, nullptr, nullptr, nullptr, 0, nullptr, nullptr);
  };
  Sizes sizes(H5S_MAX_RANK);
  sizes.resize(check(H5Pget_chunk(creation, H5S_MAX_RANK, sizes.data())));
  return sizes == sizes_of(chunk) && filter(0) == H5Z_FILTER_SHUFFLE && filter(1) == H5Z_FILTER_DEFLATE &&
         check(H5Tequal(Handle(H5Dget_type(*this)), type_handle(type))) > 0;
}

std::string Dataset::read_chunk(const Shape& offset) const {
  hsize_t size = 0;
  std::uint32_t skipped_filters = 0;
  check(H5Dget_chunk_storage_size(*this, sizes_of(offset).data(), &size));
  std::string bytes(size, '\0');
#if H5_VERSION_GE(2, 0, 0)
  std::size_t buffer = size;
  if (size > 0)
    check(
        H5Dread_chunk2(*this, H5P_DEFAULT, sizes_of(offset).data(), &skipped_filters, bytes.data(), &buffer));
#else
  if (size > 0)
    check(H5Dread_chunk(*this, H5P_DEFAULT, sizes_of(offset).data(), &skipped_filters, bytes.data()));
#endif
  if (skipped_filters != 0) bytes.clear();
  return bytes;
}

void Dataset::write_chunk(const Shape& offset, const std::string& bytes) const {
  check(H5Dwrite_chunk(*this, H5P_DEFAULT, 0, sizes_of(offset).data(), bytes.size(), bytes.data()));
}

void Dataset::make_scale(const std::string& name) const { check(H5DSset_scale(*this, name.c_str())); }
bool Dataset::is_scale() const { return has_attribute("CLASS") && check(H5DSis_scale(*this)) > 0; }
// H5DSset_label would rewrite the attribute for each axis.
void Dataset::label(const std::vector<std::string>& names) const {
  static const hid_t type = string_type(H5T_CSET_ASCII);
  std::vector<const char*> labels(names.size());
  std::ranges::transform(names, labels.begin(), [](const std::string& name) { return name.c_str(); });
  write_raw_attribute(*this, DIMENSION_LABELS, type, {std::ssize(labels)},
                      static_cast<const void*>(labels.data()));
}

}  // namespace mg::h5
