// What rank 0 and its workers say to each other. Rank 0's own playing thread is a worker like the others.
//
// A worker gets a `briefing`. It reports `ready`, gets a `batch`, reports any number of `results` and
// `states`, and is `ready` again. After a `stop`, or unasked, it ends with one `farewell`.
#pragma once

#include <string>

#include "mg/snapshot.hpp"
#include "store/format/manifest.hpp"

namespace mg {

namespace tag {
inline constexpr int ready = 1, batch = 2, results = 3, stop = 4, worker_exit = 5, config = 6, warning = 7;
/// Of runs in mid-play. From rank 0, they come before the batch that goes on from them.
inline constexpr int checkpoint = 8;
/// The batch cannot go on from its states.
inline constexpr int checkpoint_mismatch = 9;
/// The batch has gone to another while this worker was silent.
inline constexpr int drop = 10;
}  // namespace tag

struct JobConfig {
  Manifest job;
  std::string simd;
  double checkpoint_seconds = 0;

  std::string encode() const {
    Snapshot out;
    out.write(encode_manifest(job));
    out.write(simd);
    out.write(checkpoint_seconds);
    return out.take();
  }

  static JobConfig decode(std::string_view bytes) {
    Snapshot in(bytes);
    return {decode_manifest(in.read<std::string>()), in.read<std::string>(), in.read<double>()};
  }
};

struct WorkerExit {
  double busy_seconds = 0;
  std::string signal, error;  ///< why it leaves unasked
  bool is_bad_input = false;

  std::string encode() const {
    Snapshot out;
    out.write(busy_seconds);
    out.write(signal);
    out.write(error);
    out.write(is_bad_input);
    return out.take();
  }

  static WorkerExit decode(std::string_view bytes) {
    Snapshot in(bytes);
    return {in.read<double>(), in.read<std::string>(), in.read<std::string>(), in.read<bool>()};
  }
};

}  // namespace mg
