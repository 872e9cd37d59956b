#include "measure/observables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "mg/error.hpp"
#include "model/own_game.hpp"

// One line for each file in measure/observables/. This is the order of the columns, so add at the end.
#define MG_OBSERVABLES(each) \
  each(volatility) each(predictability) each(agents) each(p_histogram) /* end of the list */
// clang-format on

namespace mg {

namespace observables {
#define MG_DECLARE(name) Observable name();
MG_OBSERVABLES(MG_DECLARE)
}  // namespace observables

namespace {

/// The columns that the Rule of a user's game reports.
class RuleReport final : public TotalsObserver {
 public:
  static std::vector<RunColumn> columns(const Model& model) {
    return with_widths(model.own_game->reported, model);
  }

  void report(const Totals& totals, std::span<double> values) const override {
    std::ranges::copy(totals.agents.reported, values.begin());
  }
};

std::vector<Observable> observables_of(const Model& model) {
#define MG_CALL(name) observables::name(),
  std::vector<Observable> all = {MG_OBSERVABLES(MG_CALL)};
  if (!model.own_game) return all;
  if (owns_its_step(model)) all.clear();
  all.insert(all.end(), model.own_game->observables.begin(), model.own_game->observables.end());
  all.push_back(observable_of<RuleReport>());
  return all;
}

void validate_column(const RunColumn& column, const std::vector<RunColumn>& earlier, const Model& model) {
  require_plain_name("column", column.name);
  const auto refuse = [&](std::string_view cause) {
    throw InputError(fmt::format("the column {} {}", column.name, cause));
  };
  if (column.width < 1) refuse("needs a width of at least 1");
  // The results files use these names for other datasets.
  constexpr std::array<std::string_view, 6> reserved = {"run",     "seed",  "recorded",
                                                        "sampled", "pilot", "cell"};
  if (std::ranges::count(reserved, column.name) + std::ranges::count(earlier, column.name, &RunColumn::name) >
      0)
    refuse("exists already; choose another name");
  if (std::ranges::count(parameters_of(model), column.name, &Parameter::name) > 0)
    refuse("has the name of a parameter; rename one of them");
}

}  // namespace

RowLayout::RowLayout(const Model& model) {
  for (Observable& observable : observables_of(model)) {
    const int offset = width;
    for (RunColumn& column : with_widths(observable.columns(model), model)) {
      if (model.own_game) validate_column(column, columns, model);
      column.offset = std::exchange(width, width + column.width);
      columns.push_back(std::move(column));
    }
    if (width > offset) parts.push_back({std::move(observable), offset, width - offset});
  }
}

std::string RowLayout::name_of(const Part& part) const {
  std::string name;
  for (const RunColumn& column : columns) {
    if (column.offset >= part.offset && column.offset < part.offset + part.width)
      name += fmt::format("{}{}:{}", name.empty() ? "" : " ", column.name, column.width);
  }
  return name;
}

std::vector<RunColumn> run_columns(const Model& model) { return RowLayout(model).columns; }

}  // namespace mg
