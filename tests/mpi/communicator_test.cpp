// Run on three ranks. Fragments of 8 bytes stand for those of 1 MiB.
#include "ensemble/mpi/communicator.hpp"

#include <gtest/gtest.h>

namespace {

mg::Communicator* comm = nullptr;

std::string message_of(std::size_t size, int rank) {
  std::string bytes;
  while (bytes.size() < size) bytes += static_cast<char>(7 * bytes.size() + rank);
  return bytes;
}

TEST(Communicator, DeliversFragmentedCommandsInOrder) {
  for (const int size : {0, 7, 8, 9, 64, 1}) {
    for (int rank = 0; comm->rank() == 0 && rank < comm->size(); ++rank)
      comm->send_command(rank, size, message_of(size, rank));
  }
  for (const int size : {0, 7, 8, 9, 64, 1}) {
    const mg::Message command = comm->next_command().value_or(mg::Message{0, -1, {}});
    EXPECT_EQ(command.tag, size);
    EXPECT_EQ(command.bytes, message_of(size, comm->rank()));
  }
}

TEST(Communicator, KeepsTheFragmentsOfDifferentSendersApart) {
  EXPECT_EQ(comm->size(), 3);
  for (int size = 0; size < 40; ++size) comm->send_reply(size, message_of(size, comm->rank()));
  std::vector<int> next(comm->size());
  for (int heard = 0; comm->rank() == 0 && heard < 40 * comm->size(); ++heard) {
    const mg::Message reply = comm->next_reply(200).value_or(mg::Message{0, 99, {}});
    EXPECT_EQ(reply.tag, next[reply.source]++);
    EXPECT_EQ(reply.bytes, message_of(reply.tag, reply.source));
  }
}

}  // namespace

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  mg::Communicator communicator({.with_mpi = true, .fragment_bytes = 8});
  comm = &communicator;
  return RUN_ALL_TESTS();
}
