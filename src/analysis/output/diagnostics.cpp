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

/// A change relative to where it began, so that a fall is never more than 100%.
std::string change_text(double ratio, bool is_largest_of_several) {
  if (std::isinf(ratio)) return "rises from 0";
  return fmt::format("changes by {}{:+.1f}%", is_largest_of_several ? "up to " : "", 100 * (ratio - 1));
}

double crowd_error_of(const CellStatistics& cell) {
  // Samples help by spreading the steps over more runs.
  if (cell.sampled_runs() > 0 || cell.ranks() == 0 || cell.runs() < 2 * cell.recorded_runs()) return 0;
  Estimate peak = cell.crowds.f(0, 1);
  for (std::int64_t partner = 2; partner < distinct_ranks(cell.model()); ++partner) {
    if (const Estimate f = cell.crowds.f(0, partner); f.value > peak.value) peak = f;
  }
  const Estimate eq_13 =
      cell.crowds.variances.estimate([](const auto& mean, double) { return mean[CrowdStatistics::crowd]; });
  double largest = 0;
  for (const Estimate& estimate : {peak, eq_13}) {
    if (estimate.error > largest * estimate.value) largest = estimate.error / estimate.value;
  }
  return largest;
}

}  // namespace

CellFindings inspect(const CellStatistics& cell) {
  CellFindings findings;
  findings.steps = cell.schedule().steps;
  findings.drifts = cell.settled == Settled::not_requested && cell.drifts();
  findings.reached_cap = cell.settled == Settled::reached_cap;
  if (findings.drifts)
    findings.variance_ratio =
        cell.mean("variance_second_half").value / cell.mean("variance_first_half").value;
  findings.crowd_error = crowd_error_of(cell);
  if (samples_net_crowds(cell.model()))
    findings.runs_without_net_crowds = cell.sampled_runs() - cell.net_crowd_profile.count();
  for (const RunColumn& column : cell.columns()) {
    const std::int64_t known = cell.runs_with_value(column);
    if (known > 0 && known < cell.runs())
      findings.missing_values.push_back({column.name, cell.runs() - known, cell.runs()});
  }
  return findings;
}

void Diagnostics::add(const std::string& name, const Model& model, const CellFindings& findings) {
  if (steps_warning_.empty()) steps_warning_ = warning_about_steps(findings.steps);
  if (findings.drifts) add_drift(name, model.memory, findings.variance_ratio);
  if (findings.reached_cap) capped_.push_back(name);
  for (const auto& [column, runs_without, runs] : findings.missing_values) {
    missing_values_[column].first += runs_without;
    missing_values_[column].second += runs;
  }
  if (findings.crowd_error > largest_crowd_error_) {
    largest_crowd_error_ = findings.crowd_error;
    noisiest_cell_ = name;
  }
  runs_without_net_crowds_ += findings.runs_without_net_crowds;
}

void Diagnostics::add_drift(const std::string& name, int memory, double ratio) {
  ++drifting_cells_;
  if (std::abs(std::log(ratio)) > std::abs(std::log(largest_variance_ratio_)))
    largest_variance_ratio_ = ratio;
  const Curve own{name.substr(0, name.find("_m") + 2), name.substr(name.find("_s"))};
  auto curve = std::ranges::find_if(
      drifting_, [&](const Curve& known) { return known.head == own.head && known.tail == own.tail; });
  if (curve == drifting_.end()) {
    if (drifting_.size() == max_named_curves) return;
    curve = drifting_.insert(curve, own);
  }
  curve->memories.push_back(memory);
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
        "{}: the variance {} from the first half of the measured steps to the second, so {} not settled. "
        "That drift is only a lower bound on the error. Run with --settle 1%, as jobs/settled.ini does",
        drifting_names(), change_text(largest_variance_ratio_, several),
        several ? fmt::format("these {} cells have", drifting_cells_) : "this cell has"));
  }
  if (!capped_.empty()) {
    warnings.push_back(fmt::format(
        "{}: not shown to have settled by the cap of --settle. Resume the job with a higher --settle-cap",
        abbreviated_list(capped_)));
  }
  std::map<std::pair<std::int64_t, std::int64_t>, std::vector<std::string>> columns_by_counts;
  for (const auto& [column, runs] : missing_values_) columns_by_counts[runs].push_back(column);
  for (const auto& [runs, columns] : columns_by_counts) {
    const bool several = columns.size() > 1;
    warnings.push_back(fmt::format(
        "{} {} NaN in {} of {} runs, and {} means are over the others. If those runs are older than the "
        "column, play them again into a new file to have it for all{}",
        abbreviated_list(columns), several ? "are" : "is", runs.first, runs.second, several ? "their" : "its",
        std::ranges::count(columns, "predictability_unbiased") > 0
            ? "; else no history came in both halves of them, so raise --steps"
            : ""));
  }
  if (runs_without_net_crowds_ > 0) {
    warnings.push_back(
        fmt::format("{} sampled runs in the full space were begun by a release that did not record net "
                    "crowds, so net_crowd_variance and largest_net_crowd leave them out. Run the job into a "
                    "new file to include them",
                    runs_without_net_crowds_));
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
