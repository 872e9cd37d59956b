// Copies HDF5 objects from one file into another while keeping their links, references and scales valid.
#pragma once

#include <functional>
#include <unordered_map>

#include "store/hdf5/hdf5.hpp"

namespace mg::h5 {

/// Copies objects of any kind from one file to another, which already has new versions of some. Hard links,
/// references and dimension scales then point to the copies and new versions, which H5Ocopy cannot do.
///
/// Call map_object() for every object that has a new version, then copy(), then finish().
class ObjectCopier {
 public:
  /// Takes the path of the group that holds a soft link and its target, and returns the new target.
  using Retarget = std::function<std::string(const std::string&, const std::string&)>;

  ObjectCopier(const Group& from, const Group& to, Retarget retarget)
      : from_(from), to_(to), retarget_(std::move(retarget)) {}

  /// Declares the new version of an object. It will get the attributes that it lacks, except `dropped`.
  void map_object(const Object& old, const Object& new_object, std::string_view dropped = {});
  /// Copies a link of the group at `path` in the old file, and everything below it.
  void copy(const std::string& path, const std::string& name, const Group& into, const std::string& new_name);
  void finish();

 private:
  using Address = std::uint64_t;

  void copy_object(const std::string& path, const Group& into, const std::string& name, const Handle& link);
  void copy_attribute(Address owner, const std::string& name) const;
  void copy_references(Address dataset) const;
  void attach_scales(Address dataset) const;
  /// Points the references among `count` values to the objects of the new file.
  void update_references(const Handle& type, char* values, std::size_t count) const;

  const Group &from_, &to_;
  Retarget retarget_;
  std::unordered_map<Address, Address> new_addresses_;
  std::vector<std::pair<Address, std::string>> attributes_;
  std::vector<Address> copied_datasets_;
  bool copied_a_scale_ = false;
};

}  // namespace mg::h5
