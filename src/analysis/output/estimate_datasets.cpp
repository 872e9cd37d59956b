#include "analysis/output/estimate_datasets.hpp"

namespace mg {

void store_estimates(const h5::Group& group, const std::string& name, const h5::Shape& shape,
                     const std::string& description,
                     const std::function<Estimate(std::int64_t)>& estimate_at) {
  const h5::Dataset values = group.create_dataset(name, h5::Type::real, shape, description);
  const h5::Dataset errors =
      group.create_dataset(name + "_err", h5::Type::real, shape, "error over runs of " + name);
  const std::int64_t width = shape.size() == 1 ? 1 : shape[1], rows_at_once = (1 << 16) / width + 1;
  for (std::int64_t row = 0; row < shape[0]; row += rows_at_once) {
    std::vector<double> value(std::min(rows_at_once, shape[0] - row) * width), error(value.size());
    for (std::int64_t i = 0; i < std::ssize(value); ++i) {
      const Estimate estimate = estimate_at(row * width + i);
      value[i] = estimate.value;
      error[i] = estimate.error;
    }
    values.write(row, value);
    errors.write(row, error);
  }
}

void store_means(const h5::Group& group, const std::string& name, const RunningMeans& means,
                 const std::string& description, std::int64_t width) {
  const auto size = static_cast<std::int64_t>(means.size());
  if (size == 0) return;
  store_estimates(group, name, width == 1 ? h5::Shape{size} : h5::Shape{size / width, width}, description,
                  [&](std::int64_t i) { return means[i]; });
}

}  // namespace mg
