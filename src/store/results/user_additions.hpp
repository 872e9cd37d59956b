// Copies what the user has added to a results file into the file that replaces it.
#pragma once

#include "store/results/results_reader.hpp"

namespace mg {

/// The root attribute `note` of a stub. Any other note is the user's.
inline constexpr std::string_view stub_note =
    "The job has not ended. Its finished runs are in the .parts folder beside this file; mg_analyze reads "
    "them.";

struct UserAdditionsError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// `root` is the new file, which already has all the cells of `plan`. `check_stop` is called often, and may
/// throw.
void copy_user_additions(const ResultsReader& earlier, const h5::Group& root, const Plan& plan,
                         const std::function<void()>& check_stop);

}  // namespace mg
