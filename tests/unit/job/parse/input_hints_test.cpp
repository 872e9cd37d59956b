// Input in another notation is refused with the right form, or read as ever with a warning.
#include <functional>

#include "base/home_path.hpp"
#include "base/quoted_name.hpp"
#include "base/text.hpp"
#include "job/cli/command_line.hpp"
#include "job/job.hpp"
#include "job/parse/job_file.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

using Case = std::tuple<std::string, std::string, std::string>;  // option, value, part of the message

Job job_with(const std::string& option, const std::string& value) {
  return resolve_job(parse_command_line(ensemble_program(), {option, value}).settings);
}

TEST(LikelyMistakes, AreRefusedWithTheRightForm) {
  for (const auto& [option, value, hint] :
       std::vector<Case>{{"-m", "2:2:12", "first:last:step, so from 2 to 12 in steps of 2 is 2:12:2"},
                         {"-m", "1,3:3:9", "is 3:9:3"},
                         {"-m", "1:2:11", "is 1:11:2"},
                         {"-m", "12:-2:2", "is 2:12:2"},
                         {"-N", "51:50:501", "is 51:501:50"},
                         {"--theta", "0.1:0.1:0.2", "is 0.1:0.2:0.1"},
                         {"-m", "2-10", "here 2:10"},
                         {"-m", "2–10", "here 2:10"},
                         {"-m", "2...10", "here 2:10"},
                         {"-m", "2 - 10", "first:last"},
                         {"-m", "2 to 10", "first:last"},
                         {"--threshold", "-4--2", "here -4:-2"},
                         {"--threshold", "–4", "typographic dash: write -4"},
                         {"--theta", "1e−3", "write 1e-3"},
                         {"--theta", "10^-2", "as 0.01"},
                         {"--theta", "25%", "as 0.25"},
                         {"--theta", "1/4", "as 0.25"},
                         {"--theta", "0:1:0,1", "write decimals with a point"},
                         {"--steps", "10^4", "as 10000"},
                         {"--steps", "2 * 10**4", "as 20000"},
                         {"--steps", "5×10⁴", "as 50000"},
                         {"--steps", "1d5", "as 100000"},
                         {"--steps", "10'000", "as 10000"},
                         {"--runs", "1k", "as 1000"},
                         {"--runs", "1.5M", "as 1500000"},
                         {"-N", "1:2^4", "as 16"},
                         {"–m", "3", "typographic dash; type --memory"},
                         {"-–steps", "30", "type --steps"}}) {
    EXPECT_TRUE(says(refusal_of(std::bind_front(job_with, option, value)), hint)) << value;
  }
}

TEST(LikelyMistakes, ThatAreLegalSayHowTheyWereRead) {
  for (const auto& [option, value, reading] : std::vector<Case>{
           {"--temperature", "0,5",
            "--temperature: '0,5' is read as the list 0, 5; write decimals with a point"},
           {"--temperature", "0:10:2,5", "the list 0, 2, 4, 5, 6, 8, 10;"},
           {"--temperature", "1,25", "the list 1, 25;"},
           {"--temperature", "0,5 1,5", "the list 0, 1, 5;"},
           {"--temperature", "0,1,0,2", "the list 0, 1, 2;"},
           {"--threshold", "-2,5", "the list -2, 5;"},
           {"--threshold", "-10:2:10",
            "the list -10, 0; the form is first:last:step, so for steps of 2 up to 10 write -10:10:2"},
           {"--horizon", "2,500", "the list 2, 500; write thousands"},
           {"-N", "12,500", "thousands"},
           {"-N", "1 501", "thousands"},
           {"-N", "1,234,567", "thousands"},
           {"--steps", "1", "sigma1 and the variances are not measured"},
           {"--steps", "3", "variance_first_half"}}) {
    const Job job = job_with(option, value);
    ASSERT_EQ(job.warnings.size(), 1U) << value;
    EXPECT_TRUE(says(job.warnings[0], reading));
  }
}

TEST(LikelyMistakes, AreNotSeenInOrdinaryInput) {
  for (const auto& [option, values] : std::vector<std::pair<std::string, std::vector<std::string>>>{
           {"-m", {"2,5", "2:10:2,5", "5:5", "5:5:1", "2:2:2"}},
           {"-s", {"2,100"}},
           {"-N", {"11,101", "51,101,201", "21,301", "64,128", "5, 101"}},
           {"--horizon", {"10,100"}},
           {"--temperature", {"0, 5", "[0,5]", "0 5", "1,10", "1,2,5", "0.5,1", "0,0.5", "1e-2,1e-1"}},
           {"--threshold", {"-4:4:2", "-10:0:2", "-4,-2"}},
           {"--steps", {"4"}}}) {
    for (const std::string& value : values) EXPECT_EQ(job_with(option, value).warnings, Warnings{}) << value;
  }
}

TEST(LikelyMistakes, SettingsInACommentAfterASemicolonAreNamed) {
  const auto warnings_of = [](const char* bytes) {
    Warnings warnings;
    parse_job_file(bytes, "job.ini", &warnings);
    return warnings;
  };
  EXPECT_TRUE(says(warnings_of("\nN = 11; m = 3; s = 2;").at(0),
                   "job.ini:2: '; m = 3; s = 2;' is read as a comment"));
  for (const char* bytes :
       {"N=11;m=3", "N = 11 ; Record_Runs: 3", "m = '2,3'; s = 2", "quiet; N = 11", "N = 11; quiet",
        "[game]; N = 11\nm = 2", "output = a.h5; runs = 5", "output = a.h5;runs=5", "output = a.h5, runs = 5",
        "space = rss; fss", "m = 2 ; 3 ; 4", "theta = 1e-2;1e-1"})
    EXPECT_EQ(warnings_of(bytes).size(), 1U) << bytes;
  for (const char* bytes :
       {"N = 11;", "; m = 3\nN = 11", "N = 11 # m = 3", "m = 3 ; P = 8", "N = 11 ; N = 101",
        "N = 11; # m = 3", "N = 11 ; odd: no ties", "output = \"a;runs=5\"", "output = m=3.h5"})
    EXPECT_EQ(warnings_of(bytes), Warnings{}) << bytes;
  EXPECT_TRUE(says(refusal_of([&] { warnings_of("N = 11, m = 3"); }), "a line of its own"));
}

TEST(FileNames, ComeBackFromAJobFileWhateverTheirBytes) {
  const auto name_in = [](const std::string& value) {
    return parse_job_file("omega = " + value + "\n", "job").at("omega").text;
  };
  std::vector<std::string> names = {"a\" # b", "' ; \"", "“Ω”", "$'a'", "C:\\new\\x41", "\\'\"\\", "\r\n"};
  for (int byte = 1; byte < 256; ++byte) {
    const std::string letter(1, static_cast<char>(byte));
    names.insert(names.end(), {letter, "é" + letter + "a", "'\"" + letter});
  }
  for (const std::string& name : names) {
    EXPECT_EQ(name_in(quote_name(name)), expand_home(name));
    EXPECT_TRUE(is_utf8(quote_name(name)));
  }
  EXPECT_EQ(quote_name("C:\\it's Ω.csv"), "\"C:\\it's Ω.csv\"");
  EXPECT_EQ(name_in("\"a\"b.csv\""), "a\"b.csv");
  for (const char* value : {"$'a", "$'a\\", "$'\\x00'", "$'\\x4'", "$'\\q'", "$'a'b"})
    EXPECT_NE(refusal_of([&] { name_in(value); }), "") << value;
}

}  // namespace
}  // namespace mg::test
