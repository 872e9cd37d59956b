// Job files and Ω tables as editors and spreadsheets save them.
#include <filesystem>

#include "base/text.hpp"
#include "fuzz/parse_anything.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

std::string job_of(const std::string& bytes) { return resolve_job(parse_job_file(bytes, "job.ini")).text; }

std::string utf16(const std::string& ascii, bool little_endian) {
  std::string bytes = little_endian ? "\xff\xfe" : "\xfe\xff";
  for (const char letter : ascii) bytes += little_endian ? std::string{letter, 0} : std::string{0, letter};
  return bytes;
}

TEST(JobFiles, GiveTheSameJobHoweverTheyAreWritten) {
  const std::string clean = "agents = 51\nmemory = 2,3,4\nrecord-runs = all\nspace = fss\n";
  for (const std::string& bytes :
       std::vector<std::string>{"\xef\xbb\xbf" + clean, utf16(clean, true), utf16(clean, false),
                                "# caf\xe9 \x96 Windows\n" + clean,
                                "agents = 51\r\nmemory = 2,3,4\r\nrecord-runs = all\r\nspace = fss",
                                "N=51\rm=2..4\rRECORD_RUNS=All\rSpace=FSS\r",
                                "[game]\n\tN\t=\t51 ; odd\nm = \"2, 3, 4\"  # three\n; "
                                "note\n[run]\nrecord_runs = 'all'\nspace = fss#full\n",
                                clean + "N = 5.1e1\nm = [2, 3, 4]\n"}) {
    EXPECT_EQ(job_of(bytes), job_of(clean)) << bytes;
  }
  EXPECT_EQ(job_of(job_of(clean)), job_of(clean));
}

TEST(JobFiles, RefusalsGiveTheFileTheLineAndTheCause) {
  for (const auto& bad : std::vector<std::pair<std::string, std::string>>{
           {"N = 5\nagents = 7", "job.ini:2: agents: given twice"},
           {"\n\nmemroy = 3", "job.ini:3: unknown key 'memroy'; did you mean memory?"},
           {"steps = 10,000", "job.ini:1: steps: '10,000' is ambiguous"},
           {"m = 2;3", "job.ini:1: memory: '2;3' is ambiguous"},
           {"runs =", "job.ini:1: runs needs a value"},
           {"theta = 1.5", "job.ini:1: theta: 1.5 is too large"},
           {"# nothing", "job.ini sets no option"},
           {std::string("\x7f"
                        "ELF\0\0\1",
                        7),
            "job.ini is not a text file"}}) {
    EXPECT_TRUE(says(refusal_of([&] { job_of(bad.first); }), bad.second));
  }
}

TEST(OmegaTables, GiveTheSameTableHoweverTheyAreWritten) {
  for (const std::string& bytes : std::vector<std::string>{
           "0,7\n3,2\n", "0;7\r\n3;2", "0\t7\r3\t2\r", "  0   7\n\n  3   2\n\n",
           "first,second\n0,7\n,\n3,2\n", "My table\nR1;R2\n0;7;\n3;2;\n",
           "\xef\xbb\xbf\"0\",\"7\"\n\"3\",\"2\"\n", utf16("0\t7\r\n3\t2\r\n", true),
           "# savetxt\n0.000000000000000000e+00 7.000000000000000000e+00\n3.000000000000000000e+00 "
           "2.000000000000000000e+00\n"}) {
    EXPECT_EQ(parse_omega_file(bytes, "omega.csv").table, (OmegaTable{0, 7, 3, 2})) << bytes;
  }
}

TEST(OmegaTables, RefusalsGiveTheLine) {
  for (const auto& bad : std::vector<std::pair<std::string, std::string>>{
           {"0,7\n3\n", "omega.csv:2: this row has 1"},
           {"a,b\n0,7\n\n3,8\n", "omega.csv:4: strategy 8 is out of range"},
           {"0,7\n3,-1\n", "omega.csv:2: '-1'"},
           {"0,7\n3,2.5\n", "omega.csv:2: '2.5'"},
           {"0,7\n3,2\n1,1\n", "omega.csv:3: the table has 3 rows"},
           {"0,7,1\n3,2,1\n", "omega.csv:1: rows have 3"},
           {"0,7\nx,2\n", "omega.csv:2: 'x'"},
           {"title\n", "has no rows"},
           {"N/A,7\n3,2\n", "line 1, 'N/A,7', has a word"}}) {
    EXPECT_TRUE(
        says(refusal_of([&] { parse_omega_file(bad.first, "omega.csv").check_against(basic(2, 2, 2)); }),
             bad.second));
  }
}

TEST(OmegaTables, AnIndexColumnIsNotTakenForStrategies) {
  const auto refusal = [](const char* bytes) {
    return refusal_of([&] { parse_omega_file(bytes, "omega.csv").refuse_numbered_rows(); });
  };
  EXPECT_TRUE(says(refusal(",a,b\n0,5,6\n1,7,7\n2,3,0\n"), "omega.csv:2: the first column counts the rows"));
  EXPECT_EQ(refusal("0,5\n1,7\n3,3\n"), "");
}

TEST(Parsers, TakeOrRefuseEveryKeptFuzzCase) {
  int cases = 0;
  for (const auto& entry : std::filesystem::directory_iterator(MG_TESTS_DIR "/fuzz/cases")) {
    EXPECT_NO_THROW(parse_anything(read_file(entry.path(), 1 << 20))) << entry.path();
    ++cases;
  }
  EXPECT_GT(cases, 0);
}

}  // namespace
}  // namespace mg::test
