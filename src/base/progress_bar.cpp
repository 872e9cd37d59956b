#include "base/progress_bar.hpp"

#include <fmt/format.h>

#include "base/console.hpp"

namespace mg {

ProgressBar::ProgressBar(Style style, std::int64_t units_done, std::int64_t units, double cost)
    : style_(style),
      units_done_(units_done),
      units_(units),
      cost_(cost),
      next_update_(style == Style::bar ? 0 : 5) {}

std::string ProgressBar::update(double elapsed) {
  if (style_ == Style::none || elapsed < next_update_) return {};
  next_update_ = elapsed + (style_ == Style::bar ? 0.2 : std::clamp(elapsed / 2, 10.0, 1800.0));
  const double done = cost_ > 0 ? std::clamp((resumed_cost_ + cost_done_) / cost_, 0.0, 1.0) : 1;
  const bool is_estimate = undecided_cells_ > 0;
  const std::string state = fmt::format(
      "{:3}%  {} of {}{} runs, {} left{}", static_cast<int>(100 * done), units_done_,
      is_estimate ? "about " : "", units_,
      cost_done_ > 0 ? duration_text(elapsed * (1 - done) * cost_ / cost_done_) : "unknown time",
      is_estimate ? fmt::format(" (a guess: {} undecided)", count_text(undecided_cells_, "cell")) : "");
  if (style_ == Style::lines) return fmt::format("{} after {}\n", state, duration_text(elapsed));
  constexpr int width = 24;
  return fmt::format("\r[{:-<{}}] {}\033[K", std::string(static_cast<std::size_t>(done * width), '#'), width,
                     state);
}

}  // namespace mg
