#include "store/hdf5/dimension_scales.hpp"

#include <cstddef>
#include <numeric>

#include "store/hdf5/calls.hpp"

namespace mg::h5 {

static_assert(sizeof(hobj_ref_t) == sizeof(std::uint64_t));

std::int64_t DimensionScales::size_of(const std::string& name) const {
  const auto scale = scales_.find(name);
  return scale == scales_.end() ? 0 : scale->second.dataset.shape().at(0);
}

void DimensionScales::count(const std::string& name, Type type, std::int64_t first, std::int64_t size,
                            std::string_view description) {
  const std::int64_t chunk = std::min<std::int64_t>(size, 1 << 15);
  // A scale of runs is a small part of its cell, but one of steps or ranks may be larger than the compressed
  // data.
  const bool compressed = type == Type::int32 && size > 1024;
  Dataset scale = group_.create_dataset(name, type, {size}, description, compressed ? Shape{chunk} : Shape{});
  scale.make_scale(name);
  std::vector<std::int64_t> numbers;
  for (std::int64_t done = 0; done < size; done += chunk) {
    numbers.resize(std::min(size - done, chunk));
    std::iota(numbers.begin(), numbers.end(), first + done);
    scale.write(done, numbers);
  }
  scales_.emplace(name, Scale{address_of(scale), std::move(scale)});
}

void DimensionScales::adopt(const std::string& name) {
  Dataset scale = group_.dataset(name);
  if (!scale.is_scale()) scale.make_scale(name);
  scales_.emplace(name, Scale{address_of(scale), std::move(scale)});
}

void DimensionScales::attach(const Dataset& dataset, const std::vector<std::string>& names) {
  static const hid_t list_type = check(H5Tvlen_create(H5T_STD_REF_OBJ));
  const hobj_ref_t address = address_of(dataset);
  std::vector<hvl_t> lists(names.size());
  for (std::size_t axis = 0; axis < names.size(); ++axis) {
    Scale& scale = scales_.at(names[axis]);
    scale.uses.push_back({address, static_cast<std::int32_t>(axis)});
    lists[axis] = {1, &scale.address};
  }
  write_raw_attribute(dataset, DIMENSION_LIST, list_type, {std::ssize(lists)}, lists.data());
}

void DimensionScales::finish() {
  const Handle use(H5Tcreate(H5T_COMPOUND, sizeof(Use)));
  check(H5Tinsert(use, "dataset", offsetof(Use, dataset), H5T_STD_REF_OBJ));
  check(H5Tinsert(use, "dimension", offsetof(Use, axis), H5T_NATIVE_INT32));
  for (auto& [name, scale] : scales_) {
    if (!scale.uses.empty())
      write_raw_attribute(scale.dataset, REFERENCE_LIST, use, {std::ssize(scale.uses)}, scale.uses.data());
    scale.dataset.close();
  }
  scales_.clear();
}

}  // namespace mg::h5
