#include "store/checkpoint/checkpoint_file.hpp"

#include <fmt/format.h>

#include <sstream>
#include <utility>

namespace mg {

std::string StateLabel::file_name() const {
  return fmt::format("cell{:016x}_runs{}-{}_step{}of{}.state", cell, runs.first, runs.end - 1, step,
                     total_steps);
}

std::optional<StateLabel> StateLabel::of_file(const std::filesystem::path& path) {
  const std::string name = path.filename().string();
  std::istringstream in(name);
  StateLabel label;
  in.ignore(4) >> std::hex >> label.cell >> std::dec;
  in.ignore(5) >> label.runs.first;
  in.ignore(1) >> label.runs.end;
  in.ignore(5) >> label.step;
  in.ignore(2) >> label.total_steps;
  constexpr std::int64_t most_runs = 1 << 12;  // far more than any bundle
  if (!in || label.runs.first < 0 || label.runs.end < label.runs.first ||
      label.runs.end - label.runs.first > most_runs || label.step < 0 || label.step >= label.total_steps)
    return std::nullopt;
  ++label.runs.end;
  return label.file_name() == name ? std::optional(label) : std::nullopt;
}

// A record holds each run's state, and then the step and the total steps.
StateLabel StateLabel::of_record(std::string_view record) {
  const auto header = ByteReader(record).get<RecordHeader>();
  ByteReader steps(record.substr(record.size() - 2 * sizeof(std::int64_t)));
  return {header.cell, header.runs, steps.get<std::int64_t>(), steps.get<std::int64_t>()};
}

void StateWriter::add(const RunState& state) {
  record_.make_room(state.bytes.size() + 3 * sizeof(std::int64_t));
  record_.put_list(state.bytes);
  step_ = state.step;
  ++runs_;
}

std::string StateWriter::finish(std::uint64_t cell, std::int64_t first_run, std::int64_t total_steps) {
  record_.put(step_);
  record_.put(total_steps);
  return finish_record(std::exchange(record_, start_record()), cell,
                       {first_run, first_run + std::exchange(runs_, 0)});
}

std::vector<RunState> decode_states(std::string_view record, RunRange runs) {
  const StateLabel label = StateLabel::of_record(record);
  ByteReader in(record.substr(sizeof(RecordHeader)));
  std::vector<RunState> states;
  for (std::int64_t run = label.runs.first; run < runs.end; ++run) {
    std::string bytes = in.get_text();
    if (run >= runs.first) states.push_back({label.step, std::move(bytes)});
  }
  return states;
}

}  // namespace mg
