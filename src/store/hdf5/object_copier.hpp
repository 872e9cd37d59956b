#pragma once

#include <functional>
#include <unordered_map>

#include "store/hdf5/hdf5.hpp"

namespace mg::h5 {

/// Copies objects of any kind from one file to another, where some have successors already. Hard links,
/// references and dimension scales come to lead to the copies and successors, which H5Ocopy cannot arrange.
///
/// First pair() all that have successors, then copy(), then finish().
class Transfer {
 public:
  /// Takes the path of the group that holds a soft link and its target, and returns the new target.
  using Retarget = std::function<std::string(const std::string&, const std::string&)>;

  Transfer(const Group& from, const Group& to, Retarget retarget)
      : from_(from), to_(to), retarget_(std::move(retarget)) {}

  /// The successor will get the attributes that it lacks, except `dropped`.
  void pair(const Object& old, const Object& successor, std::string_view dropped = {});
  /// A link of the group at `path` in the old file, with all that hangs on it.
  void copy(const std::string& path, const std::string& name, const Group& into, const std::string& new_name);
  void finish();

 private:
  using Address = std::uint64_t;

  void copy_object(const std::string& path, const Group& into, const std::string& name, const Handle& link);
  void copy_attribute(Address owner, const std::string& name) const;
  void copy_references(Address dataset) const;
  void attach_scales(Address dataset) const;
  /// Mends the references among `count` values.
  void redirect(const Handle& type, char* values, std::size_t count) const;

  const Group &from_, &to_;
  Retarget retarget_;
  std::unordered_map<Address, Address> successors_;
  std::vector<std::pair<Address, std::string>> attributes_;
  std::vector<Address> copied_datasets_;
  bool copied_a_scale_ = false;
};

}  // namespace mg::h5
