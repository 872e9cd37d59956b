// Which models each theory describes. Any other model gets empty theory columns.
#pragma once

#include "mg/model.hpp"
#include "mg/theory.hpp"

namespace mg::theory {

/// Whether these apply: Eq. 23, and the σ1 of delta f, flat f, Eq. 34 and Eq. 40.
bool closed_forms_describe(const Model& model);

/// Whether Eq. 30 applies, with the granular n_Q and the measured f.
bool partner_variance_describes(const Model& model);

/// Whether the forms of theory::network apply.
bool network_forms_describe(const Model& model);

/// Whether one of the large-N solutions applies. Each has its own transition.
bool replica_describes(const Model& model);

/// That solution, or nothing if there is none or the model is below its transition.
std::optional<Solution> solution_for(const Model& model);

}  // namespace mg::theory
