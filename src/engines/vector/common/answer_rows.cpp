#include "engines/vector/common/answer_rows.hpp"

#include <algorithm>
#include <array>
#include <cassert>

#include "engines/vector/common/layout.hpp"

namespace mg {
namespace {

/// The low halves of the 32 words form a square bit matrix, and so do the high halves. This transposes both,
/// by swapping ever smaller blocks.
template <int Side = 16>
void transpose_halves(std::array<std::uint64_t, 32>& words) {
  constexpr std::uint64_t low_corners = UINT64_MAX / ((1U << Side) + 1);
  for (int first = 0; first < 32; first += 2 * Side) {
    for (int row = first; row < first + Side; ++row) {
      const std::uint64_t differ = (words[row] >> Side ^ words[row + Side]) & low_corners;
      words[row] ^= differ << Side;
      words[row + Side] ^= differ;
    }
  }
  if constexpr (Side > 1) transpose_halves<Side / 2>(words);
}

}  // namespace

// In the reduced space an answer is a parity of the history's bits. So the row of μ is the row of history 0,
// XOR one plane for each bit set in μ; the plane of bit b marks the strategies that read that bit.
AnswerRows::AnswerRows(const Model& model, const Schedule& schedule, const Disorder& disorder,
                       std::size_t column_words)
    : model_(model),
      disorder_(disorder),
      column_words_(column_words),
      length_(vectors_for(words_of(model), column_words) * column_words * model.strategies),
      tabled_(answers_are_tabled(model, schedule)),
      rows_((tabled_ ? length_ << model.history_bits() : length_) + (column_words > 1 ? prefetch_words : 1)) {
  assert(std::has_single_bit(column_words));
  const int bits = model.history_bits();
  if (model.space == Space::fss) {
    for (std::uint32_t history = 0; tabled_ && history < 1U << bits; ++history) {
      make_full_space_row(history, &rows_[history * length_]);
    }
    return;
  }
  const std::vector<std::uint64_t> planes = bit_planes();
  const int digits = (bits + digit_bits - 1) / digit_bits;
  if (!tabled_) digit_rows_.resize(digits * length_ << digit_bits);
  std::copy_n(&planes[bits * length_], length_, tabled_ ? rows_.data() : digit_rows_.data());
  if (tabled_) span_planes(planes.data(), bits, rows_.data());
  for (int digit = 0; !tabled_ && digit < digits; ++digit) {
    const int first = digit * digit_bits;
    span_planes(&planes[first * length_], std::min(digit_bits, bits - first),
                &digit_rows_[digit * length_ << digit_bits]);
  }
}

/// One plane for each bit of the history, then the row of history 0.
std::vector<std::uint64_t> AnswerRows::bit_planes() const {
  const int bits = model_.history_bits();
  std::vector<std::uint64_t> planes((bits + 1) * length_);
  const std::int32_t* strategies = disorder_.strategies().data();
  const int agents = model_.agents, slots = model_.strategies;
  for (int word = 0; word < words_of(model_); ++word) {
    for (int slot = 0; slot < slots; ++slot) {
      std::array<std::uint64_t, 32> numbers{};
      for (int agent = word * word_agents; agent < std::min(agents, (word + 1) * word_agents); ++agent) {
        const int memory = memory_of(model_, agent);
        const auto number =
            static_cast<std::uint64_t>(strategies[static_cast<std::size_t>(agent) * slots + slot]);
        const std::uint64_t bits_read = number & ((1U << memory) - 1), first_answer = ~number >> memory & 1;
        numbers[agent % 32] |= (bits_read | first_answer << bits) << (agent & 32);
      }
      transpose_halves(numbers);
      for (int bit = 0; bit <= bits; ++bit) planes[bit * length_ + offset_of(word, slot)] = numbers[bit];
    }
  }
  return planes;
}

/// Fills 2^count rows with the first one XOR every combination of the planes.
void AnswerRows::span_planes(const std::uint64_t* planes, int count, std::uint64_t* rows) const {
  const std::size_t length = length_;
  for (int bit = 0; bit < count; ++bit, planes += length) {
    const std::size_t half = length << bit;
    for (std::size_t start = 0; start < half; start += length) {
      for (std::size_t i = 0; i < length; ++i) rows[half + start + i] = rows[start + i] ^ planes[i];
    }
  }
}

void AnswerRows::make_row(std::uint32_t history, std::uint64_t* row) const {
  if (model_.space == Space::fss) return make_full_space_row(history, row);
  const std::size_t length = length_;
  std::fill_n(row, length, 0);
  for (std::size_t start = 0; start < digit_rows_.size();
       start += length << digit_bits, history >>= digit_bits) {
    const std::uint64_t* part = &digit_rows_[start + history % (1U << digit_bits) * length];
    for (std::size_t i = 0; i < length; ++i) row[i] ^= part[i];
  }
}

void AnswerRows::make_full_space_row(std::uint32_t history, std::uint64_t* row) const {
  const int agents = model_.agents, hosts = agents - model_.alloy_agents;
  const int words = words_of(model_), slots = model_.strategies;
  const std::size_t slot_words = column_words_;
  const std::uint64_t host_key = disorder_.row_key(false, history);
  const std::uint64_t alloy_key = hosts < agents ? disorder_.row_key(true, history) : 0;
  for (int word = 0; word < words; ++word) {
    const std::uint64_t host = agents_below(hosts, word), alloy = agents_below(agents, word) & ~host;
    std::uint64_t* answers = row + offset_of(word, 0);
    for (int slot = 0; slot < slots; ++slot, answers += slot_words) {
      *answers = Disorder::answer_word(host_key, slot, word) & host;
      if (alloy != 0) *answers |= Disorder::answer_word(alloy_key, slot, word) & alloy;
    }
  }
}

}  // namespace mg
