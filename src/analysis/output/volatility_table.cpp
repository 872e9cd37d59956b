#include "analysis/output/volatility_table.hpp"

#include "model/own_game.hpp"
#include "store/format/schema.hpp"

namespace mg {
namespace {

/// A game that owns its whole step has none of the built-in measurements, and no theory.
Row fields_that_apply(Row row, const Model& model) {
  if (!owns_its_step(model)) return row;
  constexpr std::array<std::string_view, 5> kept = {"runs", "recorded_runs", "transient", "steps", "settled"};
  const bool has_alpha = model.own_game->reads("N") && model.own_game->reads("m");
  std::erase_if(row, [&](const Field& field) {
    return field.name == "alpha" ? !has_alpha : std::ranges::count(kept, field.name) == 0;
  });
  return row;
}

bool has_built_in_field(const RunColumn& column, const Model& model) {
  return !owns_its_step(model) &&
         (is_format_1_column(column.name) || column.name == "predictability_unbiased");
}

}  // namespace

VolatilityTable::VolatilityTable(std::span<const Model> cells,
                                 std::vector<const Parameter*> parameter_columns)
    : parameter_columns_(std::move(parameter_columns)),
      fields_(fields_that_apply(volatility_fields(), cells[0])),
      first_observable_(fields_.size()) {
  const Model any;
  std::ranges::copy(fields_that_apply(trailing_volatility_row(CellStatistics(any, {}, 0)), cells[0]),
                    std::back_inserter(fields_));
  for (const Model& cell : cells) {
    for (const RunColumn& column : run_columns(cell)) {
      if (column.width > 1 || has_built_in_field(column, cell) ||
          std::ranges::count(observables_, column.name) > 0)
        continue;
      const auto position =
          fields_.begin() + static_cast<std::ptrdiff_t>(first_observable_ + observables_.size());
      observables_.push_back(column.name);
      const std::string& name = texts_.emplace_back(unique_column_name(fields_, column.name));
      fields_.insert(
          position,
          {name, Field::measured, {}, texts_.emplace_back("mean over runs of: " + column.description)});
    }
  }
}

std::optional<std::size_t> VolatilityTable::built_in_index(std::string_view name) const {
  const std::size_t index = std::ranges::find(fields_, name, &Field::name) - fields_.begin();
  return index == fields_.size() || is_observable(index) ? std::nullopt : std::optional(index);
}

Row VolatilityTable::row(const CellStatistics& cell) const {
  Row row = fields_that_apply(volatility_row(cell), cell.model());
  for (const std::string& observable : observables_)
    row.emplace_back(fields_[row.size()]).estimate = cell.mean(observable);
  std::ranges::copy(fields_that_apply(trailing_volatility_row(cell), cell.model()), std::back_inserter(row));
  return row;
}

std::string unique_column_name(const Row& fields, std::string_view name) {
  const auto uses_name = [&](const Field& field) {
    return name == field.name || (field.kind == Field::measured && name == std::string(field.name) + "_err");
  };
  return std::ranges::any_of(fields, uses_name) ? unique_column_name(fields, std::string(name) + "_own")
                                                : std::string(name);
}

}  // namespace mg
