#pragma once

namespace edgetune {

/// The shape of M in the penalties P_k = gamma * w_k * M. With `member` each member of a group has
/// a matrix of its own, and otherwise they share one M.
enum class Metric { scalar, diagonal, matrix, member };

}  // namespace edgetune
