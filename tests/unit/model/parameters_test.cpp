// Setting parameters by name, and the word and file parameters of an own game.
#include "model/parameters.hpp"

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "mg/own_game.hpp"
#include "model/number_list.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

Model model_with_words(std::vector<std::string> words) {
  return model_of(
      {.name = "driven",
       .parameters = {word_parameter("side", "", std::move(words)), file_parameter("prices", "")}});
}

TEST(Parameters, AreNeverTruncatedOrOverflowed) {
  Model model;
  EXPECT_TRUE(says(refusal_of([&] { model.set("m", 6.9); }), "m: 6.9 is not a whole number"));
  EXPECT_TRUE(says(refusal_of([&] { model.set("N", 1e12); }), "too large"));
  EXPECT_TRUE(says(refusal_of([&] { model.set("N", NAN); }), "not a whole number"));
  EXPECT_TRUE(says(refusal_of([&] { model.set("payoff", 3); }), "too large"));
  EXPECT_EQ(model, Model{});
  model.set("horizon", 1e12);
  EXPECT_EQ(model.horizon, 1'000'000'000'000);
  model.set("horizon", NAN);
  EXPECT_EQ(model, Model{});
}

TEST(WordParameters, SeedByTheWordAndNotByItsPosition) {
  Model first = model_with_words({"long", "short"}), second = model_with_words({"short", "flat", "long"});
  EXPECT_EQ(first.word_of("side"), "long");
  EXPECT_NE(seed_key(first), seed_key(second));
  second.set_word("side", "long");
  EXPECT_EQ(seed_key(first), seed_key(second));
  EXPECT_TRUE(says(refusal_of([&] { first.set_word("side", "flat"); }), "not one of long, short"));
  EXPECT_TRUE(says(refusal_of([&] { first.word_of("N"); }), "is a number"));
  EXPECT_TRUE(says(refusal_of([] { model_with_words({"a b"}); }), "cannot be a word"));
  EXPECT_TRUE(says(refusal_of([] { model_with_words({"a", "A"}); }), "twice"));
  EXPECT_TRUE(says(refusal_of([] { model_with_words({}); }), "side"));
}

TEST(FileParameters, SeedByTheContentAndNotByTheName) {
  Model first = model_with_words({"long"}), renamed = first, changed = first;
  EXPECT_TRUE(says(refusal_of([&] { validate(first); }), "--prices"));
  EXPECT_TRUE(says(refusal_of([&] { first.file_of("prices"); }), "has no file"));
  first.set_file("prices", "a.csv", "1\n2\n");
  renamed.set_file("prices", "b.csv", "1\n2\n");
  changed.set_file("prices", "a.csv", "1\n3\n");
  EXPECT_EQ(seed_key(first), seed_key(renamed));
  EXPECT_NE(seed_key(first), seed_key(changed));
  EXPECT_EQ(changed.file_of("prices"), "1\n3\n");
  EXPECT_EQ(renamed.word_of("prices"), "b.csv");
  const Model copy = first;
  EXPECT_EQ(&copy.numbers_in("prices"), &first.numbers_in("prices"));
}

TEST(NumberLists, AreReadHoweverTheyAreWritten) {
  using namespace std::string_literals;
  for (const std::string& text :
       {"1\n2.5\n-30\n"s, "1,2.5,-30"s, "1, 2.5;\n-3e1 # last\n"s, "\xef\xbb\xbf+1\r\n2.5\r\n\r\n-30"s,
        "\"Adj Close\"\r\"1\"\r2.5\r-30\r"s, "# a b c\n1\t2.5\t-30\n"s,
        "\xff\xfe"
        "1\0 \0"
        "2\0.\0"
        "5\0 \0-\0"
        "3\0"
        "0\0"s})
    EXPECT_EQ(parse_number_list(text, "p"), (std::vector<double>{1, 2.5, -30})) << text;
  EXPECT_EQ(parse_number_list("50,3,2\n51,6,0\n", "p"), (std::vector<double>{50, 3, 2, 51, 6, 0}));
}

TEST(NumberLists, AreRefusedWithTheLineAndTheCause) {
  for (const auto& [text, part] : {std::pair("1\n2\nabc\n", "p:3: 'abc' is not a finite number"),
                                   {"nan\n1\n", "p:1: 'nan'"},
                                   {"1\n#N/A\n", "p:2: '#N/A'"},
                                   {"day,price\n0,1.5\n", "start a header or a comment with #"},
                                   {"2024-01-02 1.5\n", "p:1: '2024-01-02'"},
                                   {"1.5,,2\n", "missing"},
                                   {"101,25\n102,5\n", "p:1: the comma in '101,25' is ambiguous"},
                                   {"999.5\n1,000.5\n", "p:2: the comma"},
                                   {"1,5;2,5\n", "ambiguous"},
                                   {"# nothing\n", "holds no numbers"}})
    EXPECT_TRUE(says(refusal_of([&, text = text] { parse_number_list(text, "p"); }), part));
}

}  // namespace
}  // namespace mg::test
