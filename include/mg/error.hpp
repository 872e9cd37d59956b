#pragma once

#include <stdexcept>

namespace mg {

/// A fault in what the user gave, as opposed to one of the machine. The programs exit with code 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace mg
