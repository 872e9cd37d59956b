// Lets one process build an HDF5 group for a file that another is writing.
//
// Creating a dataset costs far more than writing its bytes, and H5Ocopy saves little of that. So the builder
// makes the group in a scratch file, at the very addresses that the writer has reserved for it. The
// writer then only copies the bytes and adds a link. The result is an ordinary HDF5 file.
#pragma once

#include <functional>

#include "store/hdf5/hdf5.hpp"

namespace mg::h5 {

struct GroupImage {
  std::string bytes;
  std::int64_t address = 0;  ///< of the group itself, in the writer's file
};

/// Fills an empty group. It must not create links or references to anything outside that group.
using GroupFiller = std::function<void(const Group&)>;

/// The size of the image, which does not depend on its offset. It is found by building one.
std::int64_t image_size(const GroupFiller& fill);
GroupImage build_image(std::int64_t offset, const GroupFiller& fill);

// For the writer. `file` comes from Group::create_file(), without a user block.
/// Returns the offset of `size` bytes that HDF5 will leave alone.
std::int64_t reserve_image(const Group& file, std::int64_t size);
void write_image(const Group& file, std::int64_t offset, std::string_view bytes);
/// Gives a name to the group of an image that has been written.
void link_image(const Group& file, std::int64_t address, const std::string& path);

}  // namespace mg::h5
