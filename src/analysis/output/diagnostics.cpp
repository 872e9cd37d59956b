#include "analysis/output/diagnostics.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/console.hpp"
#include "job/parse/input_hints.hpp"

namespace mg {
namespace {

constexpr std::size_t max_named_curves = 8;
/// The relative error of Eq. 13, or of the peak of f(Q' | 1), from which --samples is suggested.
constexpr double large_crowd_error = 0.05;

/// "3,6:12", as --memory takes it.
std::string list_text(const std::vector<int>& ascending) {
  std::vector<std::string> ranges;
  for (std::size_t first = 0, last = 0; first < ascending.size(); first = ++last) {
    while (last + 1 < ascending.size() && ascending[last + 1] == ascending[last] + 1) ++last;
    ranges.push_back(last > first ? fmt::format("{}:{}", ascending[first], ascending[last])
                                  : std::to_string(ascending[first]));
  }
  return fmt::to_string(fmt::join(ranges, ","));
}

}  // namespace

void Diagnostics::add(const std::string& name, const CellStatistics& cell) {
  if (steps_warning_.empty()) steps_warning_ = warning_about_steps(cell.schedule().steps);
  if (cell.settled == Settled::not_requested && cell.drifts()) add_drift(name, cell);
  if (cell.settled == Settled::reached_cap) capped_.push_back(name);
  add_missing_values(cell);
  add_crowd_errors(name, cell);
}

void Diagnostics::add_drift(const std::string& name, const CellStatistics& cell) {
  ++drifting_cells_;
  const double drift = cell.drift().value / cell.mean("variance").value;
  if (std::abs(drift) > std::abs(largest_drift_)) largest_drift_ = drift;
  const Curve own{name.substr(0, name.find("_m") + 2), name.substr(name.find("_s"))};
  auto curve = std::ranges::find_if(
      drifting_, [&](const Curve& known) { return known.head == own.head && known.tail == own.tail; });
  if (curve == drifting_.end()) {
    if (drifting_.size() == max_named_curves) return;
    curve = drifting_.insert(curve, own);
  }
  curve->memories.push_back(cell.model().memory);
}

void Diagnostics::add_missing_values(const CellStatistics& cell) {
  for (const RunColumn& column : cell.columns()) {
    const std::int64_t known = cell.runs_with_value(column);
    if (known == 0 || known == cell.runs()) continue;
    missing_values_[column.name].first += cell.runs() - known;
    missing_values_[column.name].second += cell.runs();
  }
}

void Diagnostics::add_crowd_errors(const std::string& name, const CellStatistics& cell) {
  // Samples help by spreading the steps over more runs.
  if (cell.sampled_runs() > 0 || cell.ranks() == 0 || cell.runs() < 2 * cell.recorded_runs()) return;
  Estimate peak = cell.crowds.f(0, 1);
  for (std::int64_t partner = 2; partner < distinct_ranks(cell.model()); ++partner) {
    if (const Estimate f = cell.crowds.f(0, partner); f.value > peak.value) peak = f;
  }
  const Estimate eq_13 =
      cell.crowds.variances.estimate([](const auto& mean, double) { return mean[CrowdStatistics::crowd]; });
  for (const Estimate& estimate : {peak, eq_13}) {
    if (!(estimate.error > largest_crowd_error_ * estimate.value)) continue;
    largest_crowd_error_ = estimate.error / estimate.value;
    noisiest_cell_ = name;
  }
}

std::string Diagnostics::drifting_names() const {
  std::vector<std::string> names;
  std::int64_t unnamed = drifting_cells_;
  for (const Curve& curve : drifting_) {
    const std::string list = list_text(curve.memories);
    names.push_back(curve.head + (curve.memories.size() > 1 ? "[" + list + "]" : list) + curve.tail);
    unnamed -= std::ssize(curve.memories);
  }
  return fmt::format("{}{}", fmt::join(names, ", "),
                     unnamed > 0 ? fmt::format(" and {} more (see the column drifting)", unnamed) : "");
}

void Diagnostics::warn(std::vector<std::string>& warnings) const {
  if (!steps_warning_.empty()) warnings.push_back(steps_warning_);
  if (drifting_cells_ > 0) {
    const bool several = drifting_cells_ > 1;
    warnings.push_back(fmt::format(
        "{}: the variance changes by {}{:+.1f}% between the halves of the measured steps, so {} not settled. "
        "That "
        "drift is only a lower bound on the error. Run with --settle 1%, as jobs/settled.ini does",
        drifting_names(), several ? "up to " : "", 100 * largest_drift_,
        several ? fmt::format("these {} cells have", drifting_cells_) : "this cell has"));
  }
  if (!capped_.empty()) {
    warnings.push_back(fmt::format(
        "{}: not shown to have settled by the cap of --settle; the job goes on with a higher --settle-cap",
        abbreviated_list(capped_)));
  }
  for (const auto& [column, runs] : missing_values_) {
    warnings.push_back(
        fmt::format("{} is NaN in {} of {} runs, and its means are over the others. If those runs are "
                    "older than the column, play them again into a new file to have it for all{}",
                    column, runs.first, runs.second,
                    column == "predictability_unbiased"
                        ? "; else no history came in both halves of them, so raise --steps"
                        : ""));
  }
}

std::string Diagnostics::suggestion() const {
  if (largest_crowd_error_ < large_crowd_error) return "";
  return fmt::format(
      "Eq. 13 and f rest on few recorded runs, with errors of up to {:.0f}% ({}).\n"
      "mg_ensemble --samples 32 takes them from every run.\n",
      100 * largest_crowd_error_, noisiest_cell_);
}

}  // namespace mg
