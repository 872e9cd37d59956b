// Reads the numbers in the file of an own game's parameter, for Model::numbers_in().
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace mg {

/// Returns at least one number. `name` is for messages. Throws InputError with the line and the cause.
std::vector<double> parse_number_list(std::string_view content, const std::string& name);

}  // namespace mg
