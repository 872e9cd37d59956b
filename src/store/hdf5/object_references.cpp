// The part of ObjectCopier that updates the references inside attributes and datasets.
#include <cstring>

#include "store/hdf5/calls.hpp"
#include "store/hdf5/object_copier.hpp"

namespace mg::h5 {

void ObjectCopier::update_references(const Handle& type, char* values, std::size_t count) const {
  if (H5Tdetect_class(type, H5T_REFERENCE) <= 0) return;
  const std::size_t size = H5Tget_size(type);
  const H5T_class_t kind = H5Tget_class(type);
  for (char* value = values; value != values + count * size; value += size) {
    if (kind == H5T_COMPOUND) {
      for (int member = 0; member < H5Tget_nmembers(type); ++member)
        update_references(Handle(H5Tget_member_type(type, member)),
                          value + H5Tget_member_offset(type, member), 1);
    } else if (kind == H5T_ARRAY) {
      const Handle element(H5Tget_super(type));
      update_references(element, value, size / H5Tget_size(element));
    } else if (kind == H5T_VLEN) {
      hvl_t list{};
      std::memcpy(&list, value, sizeof list);
      update_references(Handle(H5Tget_super(type)), static_cast<char*>(list.p), list.len);
    } else if (H5Tequal(type, H5T_STD_REF_OBJ) > 0) {
      Address address = 0;
      std::memcpy(&address, value, sizeof address);
      address = new_addresses_.contains(address) ? new_addresses_.at(address) : 0;
      std::memcpy(value, &address, sizeof address);
    } else if (H5Tequal(type, H5T_STD_REF_DSETREG) > 0) {
      const std::string old(value, size);
      std::memset(value, 0, size);
      const hid_t opened = H5Rdereference2(from_, H5P_DEFAULT, H5R_DATASET_REGION, old.data());
      if (opened < 0) continue;  // a null reference
      const auto new_object = new_addresses_.find(address_of(Handle(opened)));
      if (new_object == new_addresses_.end()) continue;
      const Handle dataset(H5Rdereference2(to_, H5P_DEFAULT, H5R_OBJECT, &new_object->second));
      const Handle region(H5Rget_region(from_, H5R_DATASET_REGION, old.data()));
      check(H5Rcreate(value, dataset, ".", H5R_DATASET_REGION, region));
    }
  }
}

}  // namespace mg::h5
