#include "analysis/output/axis_names.hpp"

#include <fmt/format.h>

#include "store/hdf5/dimension_scales.hpp"

namespace mg {
namespace {

struct AxisName {
  std::string name;
  std::int64_t first = 0;
  std::string_view description = "position along the axis";
};

/// By dataset, or by group for a table, whose datasets are its columns.
const std::map<std::string, std::vector<AxisName>, std::less<>>& known_axes() {
  static const AxisName step{"step", 0, "steps since the transient"},
      rank{"rank", 1, "K: 1 has the best score"}, history{"history", 0, "newest outcome in the lowest bit"},
      agent{"agent", 0, "counts the agents"};
  static const std::map<std::string, std::vector<AxisName>, std::less<>> axes = {
      {"volatility", {{"cell"}}},
      {"parameters", {{"row", 0, "counts the rows of the volatility table"}}},
      {"ranks", {rank}},
      {"run_sigma1", {{"sample", 0, "counts the runs in the order in which they were pooled"}}},
      {"p_histogram", {{"bin", 0, "counts the bins of p"}}},
      {"attendance_histogram", {{"attendance_bin", 0, "counts the bins of A"}}},
      {"f", {{"q", 1, "Q: 1 is the most popular"}, {"q_partner", 1, "Q' of the partner"}}},
      {"relaxation", {{"window", 0, "counts the windows of doubling length"}}},
      {"autocorrelation", {{"lag", 0, "in steps"}}},
      {"abs_autocorrelation", {{"lag", 0, "in steps"}}},
      {"long_lag", {{"long_lag"}}},
      {"abs_autocorrelation_long", {{"long_lag"}}},
      {"net_crowd_profile", {{"size_rank", 1, "1 is the largest net crowd"}}},
      {"price", {step}},
      {"own_series", {step}},
      {"p_one_histogram", {{"p_one_bin", 0, "P(1 | history) in twentieths"}}},
      {"span", {{"span"}}},
      {"size", {{"size"}}},
      {"return_tail", {{"span"}, {"size"}}},
      {"first_wins", {history, {"option", 0, "the winning option"}}},
      {"success_histogram", {{"success_bin", 0, "counts the bins of the success rate"}}},
      {"crowd_variance_by_step", {step}},
      {"a2_over_4_by_step", {step}},
      {"links", {{"link", 0, "counts the links"}, {"end", 0, "counts a link's two agents"}}},
      {"followed", {agent}},
      {"visits", {history}},
      {"transitions", {history, {"option", 0, "the winning option"}}},
      {"attendance", {step}},
      {"occupancy", {step, rank}},
      {"scores", {step, {"strategy", 0, "strategy number R"}}},
      {"scores_by_rank", {step, rank}},
      {"strategies", {agent, {"slot", 0, "counts an agent's strategies"}}}};
  return axes;
}

AxisName axis_of(const std::string& dataset, const std::string& group, std::size_t axis) {
  if (dataset == "omega") return {fmt::format("r{}", axis + 1), 0, "strategy number R in one slot"};
  for (const std::string& key : {group, dataset}) {
    const auto known = known_axes().find(key);
    if (known != known_axes().end() && axis < known->second.size()) return known->second[axis];
  }
  return {fmt::format("{}_axis{}", dataset, axis)};
}

}  // namespace

void name_axes(const h5::Group& group, const std::string& name) {
  h5::DimensionScales axes(group);
  for (const std::string& member : group.names()) {
    if (group.kind_of(member) == h5::Kind::group) {
      name_axes(group.group(member), member);
      continue;
    }
    const h5::Dataset dataset = group.dataset(member);
    if (dataset.is_scale()) continue;
    const std::string quantity = member.substr(0, member.size() - (member.ends_with("_err") ? 4 : 0));
    std::vector<std::string> names;
    for (const std::int64_t size : dataset.shape()) {
      AxisName axis = axis_of(quantity, name, names.size());
      if (axes.size_of(axis.name) == 0 && group.has(axis.name)) axes.adopt(axis.name);
      const std::int64_t known_size = axes.size_of(axis.name);
      if (known_size != 0 && known_size != size) axis.name = fmt::format("{}_{}", quantity, axis.name);
      if (axes.size_of(axis.name) == 0)
        axes.count(axis.name, h5::Type::int32, axis.first, size, axis.description);
      names.push_back(axis.name);
    }
    if (!names.empty() && names[0] != member) axes.attach(dataset, names);
  }
  axes.finish();
}

}  // namespace mg
