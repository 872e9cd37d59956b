#include "store/hdf5/object_copier.hpp"

#include <algorithm>
#include <cstring>

#include "store/hdf5/calls.hpp"

namespace mg::h5 {
namespace {

Object object_at(const Group& file, hobj_ref_t address) {
  return Object(H5Rdereference2(file, H5P_DEFAULT, H5R_OBJECT, &address));
}

/// A buffer for all the values of a dataset or an attribute, whatever their type.
class RawValues {
 public:
  RawValues(const Handle& stored_type, Handle stored_space)
      : type(H5Tcopy(stored_type)),
        space(std::move(stored_space)),
        count(check(H5Sget_simple_extent_npoints(space))),
        bytes(count * H5Tget_size(type), '\0') {}
  RawValues(const RawValues&) = delete;
  RawValues& operator=(const RawValues&) = delete;
  ~RawValues() {
#if H5_VERSION_GE(1, 12, 0)
    if (count > 0) H5Treclaim(type, space, H5P_DEFAULT, bytes.data());
#else
    if (count > 0) H5Dvlen_reclaim(type, space, H5P_DEFAULT, bytes.data());
#endif
  }

  Handle type, space;
  std::size_t count;
  std::string bytes;
};

}  // namespace

void ObjectCopier::map_object(const Object& old, const Object& new_object, std::string_view dropped) {
  const Address address = address_of(old);
  if (!new_addresses_.emplace(address, address_of(new_object)).second) return;
  for (const std::string& name : old.attribute_names()) {
    // attach_scales() makes the two lists anew.
    if (name != dropped && name != DIMENSION_LIST && name != REFERENCE_LIST &&
        !new_object.has_attribute(name))
      attributes_.emplace_back(address, name);
  }
}

void ObjectCopier::copy(const std::string& path, const std::string& name, const Group& into,
                        const std::string& new_name) {
  const std::string source = path + "/" + name;
  H5L_info_t link{};
  check(H5Lget_info(from_, source.c_str(), &link, H5P_DEFAULT));
  const Handle creation(H5Pcreate(H5P_LINK_CREATE));
  check(H5Pset_char_encoding(creation, link.cset));
  if (link.type == H5L_TYPE_HARD) return copy_object(source, into, new_name, creation);
  std::string value(link.u.val_size, '\0');
  check(H5Lget_val(from_, source.c_str(), value.data(), value.size(), H5P_DEFAULT));
  if (link.type == H5L_TYPE_SOFT) {
    value.pop_back();  // the terminating zero
    check(H5Lcreate_soft(retarget_(path, value).c_str(), into, new_name.c_str(), creation, H5P_DEFAULT));
  } else {
    check(H5Lcreate_ud(into, new_name.c_str(), link.type, value.data(), value.size(), creation, H5P_DEFAULT));
  }
}

void ObjectCopier::copy_object(const std::string& path, const Group& into, const std::string& name,
                               const Handle& link) {
  const Object old(H5Oopen(from_, path.c_str(), H5P_DEFAULT));
  if (const auto known = new_addresses_.find(address_of(old)); known != new_addresses_.end()) {
    check(H5Olink(object_at(to_, known->second), into, name.c_str(), link, H5P_DEFAULT));
  } else if (H5Iget_type(old) == H5I_GROUP) {
    // Only a large group can hold every attribute. Its members keep their order only if they had one.
    const Group members = from_.group(path);
    const Handle creation(H5Pcreate(H5P_GROUP_CREATE));
    check(H5Pset_link_creation_order(creation, members.tracked_order()));
    check(H5Pset_attr_creation_order(creation, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
    const Group group(H5Gcreate2(into, name.c_str(), link, creation, H5P_DEFAULT));
    map_object(old, group);
    for (const std::string& member : members.names(true)) copy(path, member, group, member);
  } else {
    const Handle options(H5Pcreate(H5P_OBJECT_COPY));
    check(H5Pset_copy_object(options, H5O_COPY_WITHOUT_ATTR_FLAG));
    check(H5Ocopy(from_, path.c_str(), into, name.c_str(), options, link));
    map_object(old, Object(H5Oopen(into, name.c_str(), H5P_DEFAULT)));
    if (H5Iget_type(old) != H5I_DATASET) return;
    copied_datasets_.push_back(address_of(old));
    copied_a_scale_ = copied_a_scale_ || old.has_attribute(REFERENCE_LIST);
  }
}

void ObjectCopier::finish() {
  for (const auto& [owner, name] : attributes_) copy_attribute(owner, name);
  for (const Address dataset : copied_datasets_) {
    copy_references(dataset);
    attach_scales(dataset);
  }
  if (!copied_a_scale_) return;
  for (const auto& [old, new_object] : new_addresses_) attach_scales(old);  // it may be on any dataset
}

void ObjectCopier::copy_attribute(Address owner, const std::string& name) const {
  const Object old_owner = object_at(from_, owner), new_owner = object_at(to_, new_addresses_.at(owner));
  const Handle old(H5Aopen(old_owner, name.c_str(), H5P_DEFAULT));
  RawValues values{Handle(H5Aget_type(old)), Handle(H5Aget_space(old))};
  const Handle made(H5Acreate2(new_owner, name.c_str(), values.type, values.space,
                               Handle(H5Aget_create_plist(old)), H5P_DEFAULT));
  if (values.count == 0) return;
  check(H5Aread(old, values.type, values.bytes.data()));
  update_references(values.type, values.bytes.data(), values.count);
  check(H5Awrite(made, values.type, values.bytes.data()));
}

void ObjectCopier::copy_references(Address dataset) const {
  const Object old = object_at(from_, dataset);
  const Handle type(H5Dget_type(old));
  if (H5Tdetect_class(type, H5T_REFERENCE) <= 0) return;
  RawValues values{type, Handle(H5Dget_space(old))};
  check(H5Dread(old, values.type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.bytes.data()));
  update_references(values.type, values.bytes.data(), values.count);
  Object copy = object_at(to_, new_addresses_.at(dataset));
  check(H5Dwrite(copy, values.type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.bytes.data()));
  copy.close();
}

void ObjectCopier::attach_scales(Address dataset) const {
  const Object old = object_at(from_, dataset), new_object = object_at(to_, new_addresses_.at(dataset));
  if (H5Iget_type(old) != H5I_DATASET || !old.has_attribute(DIMENSION_LIST)) return;
  const Handle attribute(H5Aopen(old, DIMENSION_LIST, H5P_DEFAULT));
  RawValues lists{Handle(H5Tvlen_create(H5T_STD_REF_OBJ)), Handle(H5Aget_space(attribute))};
  check(H5Aread(attribute, lists.type, lists.bytes.data()));
  for (unsigned axis = 0; axis < lists.count; ++axis) {
    hvl_t list{};
    std::memcpy(&list, &lists.bytes[axis * sizeof list], sizeof list);
    for (const hobj_ref_t address : std::span(static_cast<const hobj_ref_t*>(list.p), list.len)) {
      if (!new_addresses_.contains(address)) continue;  // the scale has been deleted
      const Object scale = object_at(to_, new_addresses_.at(address));
      if (H5DSis_attached(new_object, scale, axis) <= 0) check(H5DSattach_scale(new_object, scale, axis));
    }
  }
}

}  // namespace mg::h5
