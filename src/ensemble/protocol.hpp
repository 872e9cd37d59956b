// The messages between rank 0 and its workers. Rank 0's own worker thread uses them too.
//
// A worker first receives the `config`. It then replies `ready`, receives a `batch`, replies with any number
// of `results` and `checkpoint` messages, and is `ready` again. Its last reply is `worker_exit`, after a
// `stop`, a signal or an error.
#pragma once

#include <string>

#include "mg/snapshot.hpp"
#include "store/format/manifest.hpp"

namespace mg {

namespace tag {
inline constexpr int ready = 1, batch = 2, results = 3, stop = 4, worker_exit = 5, config = 6, warning = 7;
/// A checkpoint of unfinished runs. From rank 0, it precedes the batch that resumes from it.
inline constexpr int checkpoint = 8;
/// The batch cannot resume from its checkpoint.
inline constexpr int checkpoint_mismatch = 9;
/// The batch was reassigned while this worker was silent.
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
  std::string signal, error;  ///< why it exits, if rank 0 did not tell it to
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
