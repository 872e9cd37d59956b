#include "store/checkpoint/segments.hpp"

#include <fcntl.h>
#include <unistd.h>

#include "store/format/record.hpp"
#include "store/format/run_block.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

/// A segment with the runs 0, 1 and 2, each in a block of its own.
class Segment : public testing::Test {
 protected:
  Segment() {
    std::filesystem::create_directories(folder.path());
    for (std::int64_t run = 0; run < 3; ++run)
      saved.push_back(writer.append(
          encode_block(7, std::vector<RunColumn>{{"pair", "", 2}}, {{run, run + 1}, {1.5, 2.5}})));
  }
  ~Segment() override { std::filesystem::remove_all(folder.path()); }

  std::vector<std::int64_t> intact_runs() const {
    std::vector<std::int64_t> runs;
    for (const BlockLocation& block : scan_segment(folder, 1).blocks) runs.push_back(block.runs.first);
    return runs;
  }

  PartsFolder folder{testing::TempDir() + "mg_segment_" + std::to_string(getpid())};
  SegmentWriter writer{folder};
  std::vector<BlockLocation> saved;
};

TEST_F(Segment, CutAnywhereKeepsItsWholeBlocksAndIsNotDamaged) {
  for (std::int64_t size = 3 * saved[0].bytes; size >= 0; --size) {
    std::filesystem::resize_file(folder.segment(1, false), size);
    ASSERT_EQ(std::ssize(intact_runs()), size / saved[0].bytes);
    ASSERT_FALSE(scan_segment(folder, 1).damaged);
  }
}

TEST_F(Segment, WithAnyByteChangedLosesOnlyThatBlock) {
  writer.flush();
  const PosixFile file(folder.segment(1, true), O_RDWR);
  for (std::int64_t offset = saved[1].offset; offset < saved[2].offset; ++offset) {
    const std::string byte = file.read(offset, 1);
    file.write(offset, std::string(1, static_cast<char>(byte[0] ^ 0x10)));
    ASSERT_EQ(intact_runs(), (std::vector<std::int64_t>{0, 2}));
    ASSERT_TRUE(scan_segment(folder, 1).damaged);
    file.write(offset, byte);
  }
  EXPECT_FALSE(scan_segment(folder, 1).damaged);
}

TEST_F(Segment, IsDamagedIfItShrinksAfterItWasSealed) {
  writer.flush();
  std::filesystem::resize_file(folder.segment(1, true), saved[2].offset);
  EXPECT_TRUE(scan_segment(folder, 1).damaged);
}

TEST(Tiles, ComeBackAsTheyWerePacked) {
  for (const Model& model : {basic(101, 7, 2), basic(70'001, 17, 1)}) {  // several tiles down, and across
    const Schedule schedule{0, 700, model.memory == 7 ? 700 : 3};
    const RecordedArray array = recorded_arrays(model, schedule).at(4);
    ASSERT_GT(array.tiles(), 2);
    std::vector<std::int32_t> values(array.rows.size * array.columns.size), unpacked, row_values;
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = static_cast<std::int32_t>(i * 2'654'435'761U);
    const Tiles tiles = pack_tiles<std::int32_t>(array, values);
    for (std::int64_t tile_row = 0; tile_row < array.rows.tiles(); ++tile_row) {
      unpack_tile_row(array, tiles, tile_row, row_values);
      unpacked.insert(unpacked.end(), row_values.begin(), row_values.end());
    }
    EXPECT_TRUE(unpacked == values);
  }
}

}  // namespace
}  // namespace mg::test
