#include "mg/strategy_table.hpp"

#include <fmt/format.h>

#include <bit>

#include "mg/error.hpp"

namespace mg {
namespace {

std::size_t entries_of(const GroupShape& shape) {
  const auto require = [&](bool holds, const char* need) {
    if (holds) return;
    throw InputError(fmt::format("a strategy table for N = {}, s = {} and P = {} cannot be made: it needs {}",
                                 shape.agents, shape.strategies, shape.histories, need));
  };
  require(shape.agents >= 0 && shape.strategies >= 1, "N of at least 0 and s of at least 1");
  require(shape.histories >= 1 && shape.histories <= std::int64_t{1} << 31, "P from 1 to 2^31");
  require(shape.options == 0 || (shape.options >= 2 && shape.options <= 127), "from 2 to 127 options");
  require(shape.space == Space::fss ||
              (shape.options == 0 && std::has_single_bit(static_cast<std::uint64_t>(shape.histories))),
          "the full space, as the reduced one has only two actions and 2^m histories");
  const double bytes = static_cast<double>(shape.histories) * shape.agents * shape.strategies;
  require(bytes <= 0x1p40, "more than a terabyte of memory");
  return static_cast<std::size_t>(bytes);
}

}  // namespace

StrategyTable::StrategyTable(GroupShape shape, Generator& draws)
    : shape_(shape), answers_(entries_of(shape)) {
  if (shape.space == Space::fss && shape.options == 0) {
    // Filling in the order of memory, with 64 answers from each draw, keeps the start of a run short.
    std::int8_t* const answers = answers_.data();
    for (std::size_t start = 0, size = answers_.size(); start < size; start += 64) {
      const std::uint64_t bits = draws.next();
      for (std::size_t bit = 0; bit < std::min<std::size_t>(64, size - start); ++bit)
        answers[start + bit] = static_cast<std::int8_t>(2 * (bits >> bit & 1) - 1);
    }
    return;
  }
  for (int agent = 0; agent < shape.agents; ++agent) {
    for (int slot = 0; slot < shape.strategies; ++slot) redraw(agent, slot, draws);
  }
  has_changed_ = false;
}

void StrategyTable::redraw(int agent, int slot, Generator& draws) {
  // A strategy of the reduced space is a row of the Hadamard matrix, or the opposite of one.
  const std::uint64_t reduced = shape_.space == Space::rss ? draws.next() : 0;
  for (std::uint32_t history = 0; history < shape_.histories; ++history) {
    if (shape_.options > 0) {
      set_answer(agent, slot, history, static_cast<int>(draws.below(shape_.options)));
    } else {
      const std::uint64_t bit =
          shape_.space == Space::rss ? (reduced >> 63) + std::popcount(reduced & history) : draws.bits(1);
      set_answer(agent, slot, history, bit % 2 == 0 ? 1 : -1);
    }
  }
}

void StrategyTable::copy(int from, int to) {
  for (std::uint32_t history = 0; history < shape_.histories; ++history) {
    for (int slot = 0; slot < shape_.strategies; ++slot)
      set_answer(to, slot, history, answer(from, slot, history));
  }
}

}  // namespace mg
