// Creates HDF5 dimension scales and attaches them to datasets.
#pragma once

#include <map>

#include "store/hdf5/hdf5.hpp"

namespace mg::h5 {

/// The dimension scales of one group. netCDF and xarray need a scale on every axis of every dataset.
///
/// H5DSattach_scale rewrites two attributes for each axis, which would be most of the cost of a small cell.
/// So they are written here once each, as HDF5's specification of dimension scales lays them out.
class DimensionScales {
 public:
  explicit DimensionScales(const Group& group) : group_(group) {}

  /// The length of a scale, or 0 if it does not exist.
  std::int64_t size_of(const std::string& name) const;
  /// Makes a scale that counts up from `first`.
  void count(const std::string& name, Type type, std::int64_t first, std::int64_t size,
             std::string_view description);
  /// Uses an existing dataset of the group as a scale.
  void adopt(const std::string& name);
  /// `names` has the name of a scale for each axis of the dataset.
  void attach(const Dataset& dataset, const std::vector<std::string>& names);
  /// Must be called after the last attach().
  void finish();

 private:
  struct Use {
    std::uint64_t dataset;
    std::int32_t axis, padding = 0;
  };

  struct Scale {
    std::uint64_t address;
    Dataset dataset;
    std::vector<Use> uses = {};
  };

  const Group& group_;
  std::map<std::string, Scale> scales_;
};

}  // namespace mg::h5
