// Run on three ranks. Pieces of 8 bytes stand for those of 1 GiB.
#include "ensemble/world.hpp"

#include <gtest/gtest.h>

namespace {

mg::World* world = nullptr;

std::string message_of(std::size_t size, int rank) {
  std::string bytes;
  while (bytes.size() < size) bytes += static_cast<char>(7 * bytes.size() + rank);
  return bytes;
}

TEST(World, BroadcastsInPieces) {
  for (const std::size_t size : {0, 7, 8, 9, 64})
    EXPECT_EQ(world->broadcast(world->rank() == 0 ? message_of(size, 0) : ""), message_of(size, 0));
}

TEST(World, KeepsThePiecesOfDifferentSendersApart) {
  EXPECT_EQ(world->size(), 3);
  for (int size = 0; size < 40; ++size) {
    if (world->rank() > 0) world->send(0, size, message_of(size, world->rank()));
    for (int sender = 1; world->rank() == 0 && sender < world->size(); ++sender) {
      const mg::Message message = world->wait();
      EXPECT_EQ(message.bytes, message_of(message.tag, message.source));
    }
  }
}

}  // namespace

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  mg::World the_world(8);
  world = &the_world;
  return RUN_ALL_TESTS();
}
