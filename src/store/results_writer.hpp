#pragma once

#include "store/results_reader.hpp"

namespace mg {

/// Hands all the runs of a cell to the visitor, in ascending order.
using CellSource = std::function<void(const Model&, const BlockVisitor&)>;

/// Writes a results file. Without a source it has the job and its cells but no runs, and complete = 0.
void write_results(const std::filesystem::path& path, const Manifest& manifest, const CellSource& source);

}  // namespace mg
