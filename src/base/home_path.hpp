// Expands ~ in paths. The shell does not do so in a job file, in quotes, or after the = of --output=~/a.h5.
#pragma once

#include <string>

namespace mg {

/// Replaces a leading ~ or ~USER with that home folder. As in the shell, ~NAME stays as it is if there is no
/// such user. Throws InputError for ~ if the home folder is unknown.
std::string expand_home(const std::string& path);

}  // namespace mg
