// Snapshot saves data, and refuses at compile time whatever only points to data.
#include "mg/snapshot.hpp"

#include <gtest/gtest.h>

#include <array>
#include <random>
#include <span>
#include <vector>

#include "mg/trace.hpp"

namespace mg::test::snapshot {
namespace {

struct Sums {
  int count;
  std::array<double, 100> values;
  std::optional<bool> sign;
};
struct Window {
  int count;
  std::span<double> values;
};
struct Nested {
  Sums sums;
  Window window;
};

template <class... Types>
constexpr bool all_are_refused = (detail::holds_address<Types>() && ...);
template <class... Types>
constexpr bool none_is_refused = (!detail::holds_address<Types>() && ...);

TEST(Snapshots, RefuseViewsAndWhatContainsThem) {
  EXPECT_TRUE((all_are_refused<int*, std::span<int>, std::string_view, std::vector<int>::iterator,
                               std::reference_wrapper<int>, std::optional<std::string_view>,
                               std::array<const char*, 2>, Window, Nested, Trace>));
  EXPECT_TRUE((none_is_refused<int, Sums, Step, std::string, std::vector<Sums>, std::mt19937>));
}

}  // namespace
}  // namespace mg::test::snapshot
