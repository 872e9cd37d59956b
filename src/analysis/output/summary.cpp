#include "analysis/output/summary.hpp"

#include <fmt/format.h>

#include <map>

#include "analysis/statistics/minimum.hpp"
#include "model/own_game.hpp"

namespace mg {
namespace {

/// The heading of each printed column, and the name of its field.
constexpr std::array<std::pair<std::string_view, std::string_view>, 11> printed_columns = {
    {{"runs", "runs"},
     {"sigma1", "sigma1"},
     {"Eq.13", "sigma1_crowd"},
     {"Eq.30", "sigma1_partner"},
     {"Eq.40", "sigma1_analytic"},
     {"sigma2/N", "sigma2_over_n"},
     {"H/N", "h_over_n"},
     {"frozen", "frozen"},
     {"success", "success_rate"},
     {"active", "active_fraction"},
     {"unbiased_H/N", "h_over_n_unbiased"}}};

/// The headings and indices of the fields that are worth printing for these cells.
std::vector<std::pair<std::string_view, std::size_t>> printed_fields(std::span<const CellSummary> cells,
                                                                     const VolatilityTable& table) {
  std::vector<std::pair<std::string_view, std::size_t>> fields;
  const auto add = [&](std::string_view heading, std::size_t index) {
    const auto is_informative = [&](const CellSummary& cell) {
      const double value = cell.volatility[index].value;
      return !std::isnan(value) && (heading != "active" || value < 1);
    };
    if (std::ranges::any_of(cells, is_informative)) fields.emplace_back(heading, index);
  };
  if (std::ranges::any_of(cells, [&](const CellSummary& cell) {
        return cell.schedule.total_steps() != cells[0].schedule.total_steps();
      })) {
    for (const std::string_view name : {"transient", "steps"}) add(name, *table.built_in_index(name));
  }
  for (const auto& [heading, name] : printed_columns) {
    if (const auto index = table.built_in_index(name)) add(heading, *index);
  }
  const Model& model = cells[0].model;
  const std::vector<RunColumn> own =
      model.own_game ? model.own_game->columns(model) : std::vector<RunColumn>();
  for (std::size_t index = 0; index < table.fields().size(); ++index) {
    if (table.is_observable(index) && std::ranges::count(own, table.column_of(index), &RunColumn::name) > 0)
      add(table.fields()[index].name, index);
  }
  return fields;
}

Model curve_of(const CellSummary& cell) {
  Model curve = cell.model;
  curve.memory = 0;
  curve.history_count.reset();
  return curve;
}

/// Groups the cells into curves in m. Each holds indices into `cells`, in their order.
std::vector<std::vector<std::size_t>> curves_in_m(std::span<const CellSummary> cells) {
  std::map<Model, std::vector<std::size_t>, decltype(&comes_before)> by_curve(comes_before);
  for (std::size_t cell = 0; cell < cells.size(); ++cell) by_curve[curve_of(cells[cell])].push_back(cell);
  std::vector<std::vector<std::size_t>> curves;
  curves.reserve(by_curve.size());
  for (auto& [model, curve] : by_curve) curves.push_back(std::move(curve));
  return curves;
}

std::string aligned(const std::vector<std::vector<std::string>>& lines) {
  std::vector<std::size_t> widths(lines[0].size() + 1);
  for (const auto& line : lines) {
    for (std::size_t i = 0; i < line.size(); ++i) widths[i] = std::max(widths[i], line[i].size());
  }
  std::string text;
  for (const auto& line : lines) {
    for (std::size_t i = 0; i < line.size(); ++i)
      text += fmt::format("  {:>{}}", line[i], i < lines[0].size() ? widths[i] : 0);
    text += '\n';
  }
  return text;
}

}  // namespace

std::string estimate_text(Estimate estimate) {
  if (std::isnan(estimate.value)) return "-";
  if (!(estimate.error > 1e-12 * std::abs(estimate.value))) return fmt::format("{:.4g}", estimate.value);
  const int decimals = std::max(0, 1 - static_cast<int>(std::floor(std::log10(estimate.error * 1.005))));
  return fmt::format("{:.{}f}({:.0f})", estimate.value, decimals, estimate.error * std::pow(10, decimals));
}

void mark_minima(std::span<CellSummary> cells, const VolatilityTable& table) {
  const auto at_minimum = table.built_in_index("at_minimum");
  if (!at_minimum) return;
  const std::size_t sigma1 = *table.built_in_index("sigma1"), runs = *table.built_in_index("runs");
  for (const std::vector<std::size_t>& curve : curves_in_m(cells)) {
    // Each m has an Ω of its own, and the errors of a fixed Ω leave out the spread between Ωs.
    if (cells[curve[0]].model.disorder_seed || cells[curve[0]].model.omega) continue;
    std::vector<CurvePoint> points;
    points.reserve(curve.size());
    for (const std::size_t cell : curve) {
      const std::vector<Estimate>& row = cells[cell].volatility;
      points.push_back({row[sigma1], static_cast<std::int64_t>(row[runs].value)});
    }
    for (const std::size_t point : minimum_points(points))
      cells[curve[point]].volatility[*at_minimum].value = 1;
  }
}

std::string summary_table(std::span<const CellSummary> cells, const VolatilityTable& table) {
  std::vector<std::vector<std::string>> lines(1);
  for (const Parameter* parameter : table.parameter_columns()) lines[0].emplace_back(parameter->name);
  const auto fields = printed_fields(cells, table);
  for (const auto& [heading, index] : fields) lines[0].emplace_back(heading);

  const std::size_t settled = *table.built_in_index("settled");
  const auto at_minimum = table.built_in_index("at_minimum");
  const auto is_at_minimum = [&](std::size_t cell) {
    return at_minimum && cells[cell].volatility[*at_minimum].value == 1;
  };
  const std::vector<std::vector<std::size_t>> curves = curves_in_m(cells);
  for (const std::vector<std::size_t>& curve : curves) {
    const bool has_one_minimum = std::ranges::count_if(curve, is_at_minimum) == 1;
    for (const std::size_t position : curve) {
      const CellSummary& cell = cells[position];
      auto& line = lines.emplace_back();
      for (const Parameter* parameter : table.parameter_columns())
        line.push_back(parameter->label(cell.model));
      for (const auto& [heading, index] : fields) {
        const Estimate estimate = cell.volatility[index];
        line.push_back(table.fields()[index].kind == Field::count ? fmt::format("{}", estimate.value)
                                                                  : estimate_text(estimate));
      }
      std::string marks = cell.volatility[settled].value == 0 ? "not settled" : "";
      if (is_at_minimum(position)) {
        marks += marks.empty() ? "" : "  ";
        marks += has_one_minimum ? "<- minimum" : "<- lowest, within errors";
      }
      if (!marks.empty()) line.push_back(marks);
    }
    if (curve.size() > 1 && &curve != &curves.back()) lines.emplace_back();
  }
  const bool has_theory =
      std::ranges::any_of(lines[0], [](const std::string& heading) { return heading.starts_with("Eq."); });
  return aligned(lines) + "\nIn brackets: the error over runs, in the last digits." +
         (has_theory ? " The Eq. columns are the theory's sigma1.\n" : "\n");
}

}  // namespace mg
