/// \file
/// The largest sizes that the programs accept.
#pragma once

#include <cstdint>

/// Within these limits no counter overflows: N × steps fits 63 bits and N² × steps² fits 127.
namespace mg::limits {

inline constexpr int agents = 10'000'000;  ///< N
inline constexpr int memory = 30;          ///< m
/// m when K-ranks are recorded, which ranks all 2^m pairs of strategies at every step.
inline constexpr int ranked_memory = 22;
inline constexpr int strategies = 1'024;                     ///< s
inline constexpr std::int64_t steps = 100'000'000'000;       ///< Transient or measured steps of a run
inline constexpr std::int64_t record_steps = 1'000'000'000;  ///< Recorded steps of a run
inline constexpr std::int64_t runs = 1'000'000'000'000;      ///< Runs of a cell
inline constexpr std::int64_t cells = 100'000;               ///< Cells of a job
/// Rows of f(Q' | Q) times 2P, in one cell: the whole matrix up to m = 12.
inline constexpr std::int64_t partner_entries = std::int64_t{1} << 26;
inline constexpr std::int64_t job_file_bytes = std::int64_t{1} << 20;      ///< The size of a job file
inline constexpr std::int64_t omega_file_bytes = std::int64_t{1} << 30;    ///< The size of an Ω table's file
inline constexpr std::int64_t network_file_bytes = std::int64_t{1} << 28;  ///< The size of a graph's file
/// The links of a given graph, or the mean number of links of a random one.
inline constexpr std::int64_t links = 50'000'000;

}  // namespace mg::limits
