// Helpers shared by the source files of the HDF5 wrapper. No other file includes the library's headers.
#pragma once

#include <hdf5.h>
#include <hdf5_hl.h>

#include "store/hdf5/hdf5.hpp"

namespace mg::h5 {

std::string innermost_cause();

/// Returns and clears the cause of the first close that has failed in a destructor. It is empty if none has.
std::string take_deferred_error();

template <class Status>
Status check(Status status) {
  if (status < 0) throw Error(innermost_cause());
  return status;
}

/// The properties with which every file is opened or created.
Handle file_access();

/// Makes a file access list create its file through the driver of buffered_driver.cpp.
void use_buffered_driver(const Handle& access);
/// These reserve and write bytes that HDF5 does not manage, in a file of that driver. The first returns the
/// offset.
std::int64_t reserve_through_driver(const Group& file, std::int64_t size);
void write_through_driver(const Group& file, std::int64_t offset, std::string_view bytes);

/// The type is shared, and must not be changed.
Handle type_handle(Type type);
Handle space_of(const Shape& shape);

/// Identifies an object within its file, whichever name it was opened by.
hobj_ref_t address_of(const Handle& object);

/// Writes an attribute of any type. An empty shape makes it a scalar.
void write_raw_attribute(const Object& owner, const std::string& name, hid_t type, const Shape& shape,
                         const void* values);

}  // namespace mg::h5
