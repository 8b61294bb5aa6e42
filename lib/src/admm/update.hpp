// The arithmetic of WHADMM, which the loop over all nodes and a single agent share. Incidence
// k = (i, j) has a penalty P_k and a state a_k. R_k picks its variables out of node i's, and S_k
// out of group j's:
//
//     x_i  = argmin f_i(x) + sum_k |R_k x - a_k|^2_(P_k) / 2
//     v_k  = 2 R_k x_i - a_k                                      the member's message
//     m_j  = (sum_k S_k^T P_k S_k)^-1 sum_k S_k^T P_k v_k         the group's mean
//     a_k += 2 theta (S_k m_j - R_k x_i)
//
// A list of *places* stands for an R_k or an S_k. Nothing here allocates.
#pragma once

#include "dense/kernels.hpp"

namespace edgetune::detail {

/// The places of a member that brings all of its group's variables.
struct AllPlaces {
  int operator[](int entry) const { return entry; }
};

/// What becomes of one incidence in one iteration. The end of a pair that hears nothing is
/// `unanswered`, as is a member whose centre heard it, but whose answer was lost.
enum class Delivery : std::uint8_t { complete, unanswered, unheard };

/// sums += R^T (weight * metric) v. Only a whole matrix needs `room`, for as many numbers as v.
template <class Places>
void add_weighted(ConstSpan metric, double weight, ConstSpan v, const Places& places, double* room,
                  double* sums) {
  const int size = count(v);
  if (count(metric) > size) {
    apply_matrix(metric, weight, v, room);
    for (int e = 0; e < size; ++e) sums[places[e]] += room[e];
  } else if (metric.empty()) {
    for (int e = 0; e < size; ++e) sums[places[e]] += weight * v[e];
  } else {
    for (int e = 0; e < size; ++e) sums[places[e]] += weight * metric[e] * v[e];
  }
}

/// total += R^T (weight * metric) R. A `stride` of 0 makes `total` a diagonal.
template <class Places>
void add_penalty(ConstSpan metric, double weight, int size, const Places& places,
                 std::size_t stride, double* total) {
  for_each_in(metric, size, [&](int row, int column, double value) {
    total[places[row] * stride + places[column]] += weight * value;
  });
}

inline void reflect(ConstSpan x, std::span<const int> places, ConstSpan a, Span message) {
  for (int e = 0; e < count(a); ++e) message[e] = 2 * x[places[e]] - a[e];
}

/// A group averages the last message that it heard from each member.
inline void hold(Delivery delivery, ConstSpan message, Span held) {
  for (int e = 0; delivery != Delivery::unheard && e < count(held); ++e) held[e] = message[e];
}

/// step = S m - R x
template <class Places>
void step_to_mean(ConstSpan mean, const Places& in_group, ConstSpan x, std::span<const int> in_node,
                  Span step) {
  for (int e = 0; e < count(step); ++e) step[e] = mean[in_group[e]] - x[in_node[e]];
}

/// A member moves only where it was both heard and answered.
inline void relax(Delivery delivery, double theta, ConstSpan step, Span a) {
  if (delivery == Delivery::complete) add_scaled(2 * theta, step, a.data());
}

/// The agreed value z is the group's mean of its states, and this is how a member follows it.
inline double next_agreed(double agreed, double mean, double theta) {
  return agreed + theta * (mean - agreed);
}

}  // namespace edgetune::detail
