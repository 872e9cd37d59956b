// Messages between the ranks that share a task, as an interface that code without MPI can use.
#pragma once

#include <string>
#include <utility>

namespace mg {

/// Rank 0 talks to each of the others, and they only to rank 0. Messages between two ranks keep their order.
class RankGroup {
 public:
  /// Thrown by receive() on the other ranks once rank 0 has called close().
  struct Closed {};

  virtual ~RankGroup() = default;

  virtual int rank() const = 0;
  virtual int size() const = 0;
  virtual int ranks_on_machine() const = 0;
  /// A long message to rank 0 blocks until it is taken, so that neither side queues many.
  virtual void send(int rank, std::string bytes) = 0;
  /// Returns the next message and its sender. On rank 0, it throws if another rank is lost.
  virtual std::pair<int, std::string> receive() = 0;
  /// Every rank must call it. If a rank is lost, all are ended with rank 0's exit code.
  virtual void close(int exit_code) = 0;
};

}  // namespace mg
