/// \file
/// Turns off fused multiply-add in the rest of the file that includes it.
///
/// A fused multiply-add rounds `discount * score + payoff` once instead of twice, and only some CPUs have it.
/// A rule that used it would give other results on other nodes. The CMake targets pass -ffp-contract=off, and
/// define MG_FP_CONTRACT_OFF to say so. This header covers programs that are built in any other way.
#pragma once

#ifndef MG_FP_CONTRACT_OFF
#if defined(__clang__)
#pragma STDC FP_CONTRACT OFF
#elif defined(__GNUC__) && defined(__FP_FAST_FMA)
#pragma GCC optimize("fp-contract=off")
#define MG_FP_CONTRACT_PRAGMA
#endif
#endif
