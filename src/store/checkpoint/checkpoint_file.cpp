#include "store/checkpoint/checkpoint_file.hpp"

#include <fmt/format.h>

#include <sstream>
#include <utility>

namespace mg {

std::string CheckpointId::file_name() const {
  return fmt::format("cell{:016x}_runs{}-{}_step{}of{}.state", cell, runs.first, runs.end - 1, step,
                     total_steps);
}

std::optional<CheckpointId> CheckpointId::of_file(const std::filesystem::path& path) {
  const std::string name = path.filename().string();
  std::istringstream in(name);
  CheckpointId id;
  in.ignore(4) >> std::hex >> id.cell >> std::dec;
  in.ignore(5) >> id.runs.first;
  in.ignore(1) >> id.runs.end;
  in.ignore(5) >> id.step;
  in.ignore(2) >> id.total_steps;
  constexpr std::int64_t max_runs = 1 << 12;  // far more than any bundle
  if (!in || id.runs.first < 0 || id.runs.end < id.runs.first || id.runs.end - id.runs.first > max_runs ||
      id.step < 0 || id.step >= id.total_steps)
    return std::nullopt;
  ++id.runs.end;
  return id.file_name() == name ? std::optional(id) : std::nullopt;
}

// A record holds each run's state, and then the step and the total steps.
CheckpointId CheckpointId::of_record(std::string_view record) {
  const auto header = Snapshot(record).read<RecordHeader>();
  Snapshot steps(record.substr(record.size() - 2 * sizeof(std::int64_t)));
  return {header.cell, header.runs, steps.read<std::int64_t>(), steps.read<std::int64_t>()};
}

void CheckpointEncoder::add(const RunState& state) {
  record_.reserve(state.bytes.size() + 3 * sizeof(std::int64_t));
  record_.write(state.bytes);
  step_ = state.step;
  ++runs_;
}

std::string CheckpointEncoder::finish(std::uint64_t cell, std::int64_t first_run, std::int64_t total_steps) {
  record_.write(step_);
  record_.write(total_steps);
  return finish_record(std::exchange(record_, start_record()), cell,
                       {first_run, first_run + std::exchange(runs_, 0)});
}

std::vector<RunState> decode_checkpoint(std::string_view record, RunRange runs) {
  const CheckpointId id = CheckpointId::of_record(record);
  Snapshot in(record.substr(sizeof(RecordHeader)));
  std::vector<RunState> states;
  for (std::int64_t run = id.runs.first; run < runs.end; ++run) {
    std::string bytes = in.read<std::string>();
    if (run >= runs.first) states.push_back({id.step, std::move(bytes)});
  }
  return states;
}

}  // namespace mg
