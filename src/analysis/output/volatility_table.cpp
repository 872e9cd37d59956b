#include "analysis/output/volatility_table.hpp"

#include "store/format/schema.hpp"

namespace mg {

VolatilityTable::VolatilityTable(std::span<const Model> cells,
                                 std::vector<const Parameter*> parameter_columns)
    : parameter_columns_(std::move(parameter_columns)), fields_(volatility_fields()) {
  for (const Model& cell : cells) {
    for (const RunColumn& column : run_columns(cell)) {
      if (column.width > 1 || is_format_1_column(column.name) || column.name == "predictability_unbiased" ||
          std::ranges::count(observables_, column.name) > 0)
        continue;
      observables_.push_back(column.name);
      const std::string& name = texts_.emplace_back(unique_column_name(fields_, column.name));
      fields_.push_back(
          {name, Field::measured, {}, texts_.emplace_back("mean over runs of: " + column.description)});
    }
  }
}

Row VolatilityTable::row(const CellStatistics& cell) const {
  Row row = volatility_row(cell);
  for (const std::string& observable : observables_)
    row.emplace_back(fields_[row.size()]).estimate = cell.mean(observable);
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
