#include "store/format/run_block.hpp"

#include <fmt/format.h>

#include "model/random/streams.hpp"
#include "store/format/record.hpp"

namespace mg {
namespace {

/// A record starts with rows of those format_1_columns that apply, which is all that a reader of format 1
/// knows. Any other column follows the recordings, with its name. Returns the offset of each number of such
/// a row in a row of `columns`.
std::vector<int> format_1_offsets(std::span<const RunColumn> columns) {
  std::vector<int> offsets;
  for (const std::string_view name : format_1_columns) {
    const auto column = std::ranges::find(columns, name, &RunColumn::name);
    for (int i = 0; column != columns.end() && i < column->width; ++i) offsets.push_back(column->offset + i);
  }
  return offsets;
}

void require_size(const std::vector<double>& values, std::int64_t size) {
  if (std::ssize(values) != size) throw std::runtime_error("a saved block has a column of another width");
}

/// No column can have this name.
constexpr std::string_view samples_name = "sampled";

void write_arrays(Snapshot& out, const std::vector<Tiles>& arrays) {
  out.write<std::uint64_t>(arrays.size());
  for (const Tiles& tiles : arrays) {
    out.write<std::uint64_t>(tiles.size());
    for (const std::string& tile : tiles) out.write(tile);
  }
}

std::vector<Tiles> read_arrays(Snapshot& in) {
  std::vector<Tiles> arrays;
  for (auto left = in.read<std::uint64_t>(); left > 0; --left) {
    Tiles& tiles = arrays.emplace_back();
    for (auto count = in.read<std::uint64_t>(); count > 0; --count) tiles.push_back(in.read<std::string>());
  }
  return arrays;
}

void write_sample_chunk(Snapshot& out, const SampleChunk& packed) {
  out.write(samples_name);
  out.write(packed.runs);
  write_arrays(out, packed.arrays);
}

template <class Values>
const Values& values_in(const Recording& recording, Values Recording::*member) {
  return recording.*member;
}

const std::vector<double>& values_in(const Recording& recording, std::size_t series) {
  return recording.series.at(series);
}

}  // namespace

const Tiles& tiles_of(const PackedRecording& recording, std::size_t array) {
  static const Tiles none;
  return array < recording.size() ? recording[array] : none;
}

void RunBlock::append(const Model& model, const Schedule& schedule, const RunResult& result) {
  if (schedule.samples > 0) samples.append(model, schedule, runs.end, result.samples);
  ++runs.end;
  values.insert(values.end(), result.measured.row.begin(), result.measured.row.end());
  if (result.recording.attendance.empty() && result.recording.series.empty()) return;
  PackedRecording& packed = recordings.emplace_back();
  for (const RecordedArray& array : recorded_arrays(model, schedule)) {
    packed.push_back(std::visit(
        [&](auto member) { return pack_tiles(array, std::span(values_in(result.recording, member))); },
        array.member));
  }
}

std::vector<double> RunBlock::column(const RunColumn& which) const {
  std::vector<double> by_run(runs.size() * which.width);
  for (std::int64_t run = 0, width = std::ssize(values) / std::max<std::int64_t>(runs.size(), 1);
       run < runs.size(); ++run) {
    for (int i = 0; i < which.width; ++i)
      by_run[run * which.width + i] = values[run * width + which.offset + i];
  }
  return by_run;
}

void RunBlock::set_column(const RunColumn& which, std::span<const double> by_run) {
  for (std::int64_t run = 0, width = std::ssize(values) / std::max<std::int64_t>(runs.size(), 1);
       run < runs.size(); ++run) {
    for (int i = 0; i < which.width; ++i)
      values[run * width + which.offset + i] = by_run[run * which.width + i];
  }
}

void RunBlock::keep(RunRange kept) {
  kept = kept.within(runs);
  const std::int64_t width = std::ssize(values) / runs.size(), skipped = kept.first - runs.first;
  values.erase(values.begin(), values.begin() + skipped * width);
  values.resize(kept.size() * width);
  recordings.erase(recordings.begin(), recordings.begin() + std::min(skipped, std::ssize(recordings)));
  recordings.resize(std::min(kept.size(), std::ssize(recordings)));
  std::erase_if(samples.chunks,
                [&](const SampleChunk& packed) { return packed.runs.within(kept).size() == 0; });
  runs = kept;
}

std::size_t RunBlock::bytes() const {
  std::size_t total = values.size() * sizeof(double) + samples.bytes();
  for (const PackedRecording& recording : recordings) {
    for (const Tiles& tiles : recording) total += bytes_of(tiles);
  }
  return total;
}

std::uint64_t cell_id(const Plan& plan, const Model& cell, const Schedule& schedule) {
  const std::string key =
      fmt::format("{} {} {} {} {} {}", cell_key(cell), plan.seed, schedule.transient, schedule.steps,
                  plan.record_runs, plan.record_runs > 0 ? schedule.record_steps : 0);
  std::uint64_t id = 0;
  for (const char character : key) id = split_mix(id, static_cast<unsigned char>(character));
  if (schedule.record_from > 0) id = split_mix(~id, schedule.record_from);
  return schedule.samples > 0 ? split_mix(id, schedule.samples) : id;
}

std::string encode_block(std::uint64_t cell, std::span<const RunColumn> columns, const RunBlock& block) {
  const std::vector<int> offsets = format_1_offsets(columns);
  std::vector<double> rows;
  rows.reserve(block.runs.size() * offsets.size());
  for (std::size_t row = 0; row < block.values.size(); row += row_width(columns)) {
    for (const int offset : offsets) rows.push_back(block.values[row + offset]);
  }
  Snapshot out = start_record();
  out.write(rows);
  out.write<std::uint64_t>(block.recordings.size());
  for (const PackedRecording& recording : block.recordings) write_arrays(out, recording);
  for (const RunColumn& column : columns) {
    if (is_format_1_column(column.name)) continue;
    out.write(column.name);
    out.write(block.column(column));
  }
  for (const SampleChunk& packed : block.samples.chunks) write_sample_chunk(out, packed);
  if (const std::optional<SampleChunk> rest = block.samples.pack_pending()) write_sample_chunk(out, *rest);
  return finish_record(std::move(out), cell, block.runs);
}

RunBlock decode_block(std::string_view record, std::span<const RunColumn> columns) {
  Snapshot in(record);
  RunBlock block{in.read<RecordHeader>().runs};
  const std::vector<int> offsets = format_1_offsets(columns);
  const std::vector<double> rows = in.read<std::vector<double>>();
  require_size(rows, block.runs.size() * std::ssize(offsets));
  block.values.assign(block.runs.size() * row_width(columns), not_applicable);
  for (std::size_t row = 0, read = 0; row < block.values.size(); row += row_width(columns)) {
    for (const int offset : offsets) block.values[row + offset] = rows[read++];
  }
  for (auto recordings = in.read<std::uint64_t>(); recordings > 0; --recordings)
    block.recordings.push_back(read_arrays(in));
  while (!in.at_end()) {
    const std::string name = in.read<std::string>();
    if (name == samples_name) {
      block.samples.chunks.push_back({in.read<RunRange>(), read_arrays(in)});
      continue;
    }
    const std::vector<double> by_run = in.read<std::vector<double>>();
    const auto column = std::ranges::find(columns, name, &RunColumn::name);
    if (column == columns.end()) continue;
    require_size(by_run, block.runs.size() * column->width);
    block.set_column(*column, by_run);
  }
  return block;
}

}  // namespace mg
