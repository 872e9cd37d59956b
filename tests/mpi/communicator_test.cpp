// Run on three ranks. Pieces of 8 bytes stand for those of 1 MiB.
#include "ensemble/mpi/communicator.hpp"

#include <gtest/gtest.h>

namespace {

mg::World* world = nullptr;

std::string message_of(std::size_t size, int rank) {
  std::string bytes;
  while (bytes.size() < size) bytes += static_cast<char>(7 * bytes.size() + rank);
  return bytes;
}

TEST(World, CarriesOrdersInPiecesAndInOrder) {
  for (const int size : {0, 7, 8, 9, 64, 1}) {
    for (int rank = 0; world->rank() == 0 && rank < world->size(); ++rank)
      world->order(rank, size, message_of(size, rank));
  }
  for (const int size : {0, 7, 8, 9, 64, 1}) {
    const mg::Message order = world->next_order().value_or(mg::Message{0, -1, {}});
    EXPECT_EQ(order.tag, size);
    EXPECT_EQ(order.bytes, message_of(size, world->rank()));
  }
}

TEST(World, KeepsThePiecesOfDifferentSendersApart) {
  EXPECT_EQ(world->size(), 3);
  for (int size = 0; size < 40; ++size) world->report(size, message_of(size, world->rank()));
  std::vector<int> next(world->size());
  for (int heard = 0; world->rank() == 0 && heard < 40 * world->size(); ++heard) {
    const mg::Message report = world->next_report(200).value_or(mg::Message{0, 99, {}});
    EXPECT_EQ(report.tag, next[report.source]++);
    EXPECT_EQ(report.bytes, message_of(report.tag, report.source));
  }
}

}  // namespace

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  mg::World the_world({.with_mpi = true, .piece_bytes = 8});
  world = &the_world;
  return RUN_ALL_TESTS();
}
