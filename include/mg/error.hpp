/// \file
/// The exception for invalid input.
#pragma once

#include <stdexcept>

namespace mg {

/// An error in the user's input, as opposed to a failure of the machine. The programs exit with code 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace mg
