// Mixing matrices for gossip and the decentralized gradient methods: W = I - L, for the usual graph
// Laplacian L with one weight a link. Its gap is 1 - |W - 1 1^T / n| = min(lambda2, 2 -
// lambda_max).
#pragma once

#include <edgetune/problem.hpp>
#include <edgetune/rate.hpp>

namespace edgetune {

enum class Rule {
  stochastic,    ///< The largest gap with no negative entry in W.
  fastest,       ///< The largest with no negative weight. W's diagonal may be negative.
  any_sign,      ///< The largest with any weights.
  metropolis,    ///< 1 / (1 + the larger degree of a link's ends)
  max_degree,    ///< 1 / (1 + the largest degree)
  best_constant  ///< The largest gap with one weight for all links.
};

EDGETUNE_API std::string_view to_string(Rule rule);

struct MixOptions {
  Rule rule = Rule::stochastic;
  /// W is positive semidefinite too. `metropolis` and `max_degree` then give (I + W) / 2.
  bool lazy = false;
  Effort effort = Effort::normal;
  /// Seconds. The call then returns the best matrix so far.
  double time_limit = std::numeric_limits<double>::infinity();
  Control control{};
};

struct RuleGap {
  Rule rule = Rule::metropolis;
  double gap = Rates::unknown;
};

/// W is exactly symmetric, and its rows sum to exactly 1, in any order.
struct Mixing {
  std::vector<double> weights{};   ///< Its entry for each of the network's edges().
  std::vector<double> diagonal{};  ///< And for each node.
  Rule rule = Rule::stochastic;
  bool lazy = false;
  double gap = Rates::unknown;
  double rate = Rates::unknown;  ///< 1 - gap
  /// No matrix of the rule's kind has a larger gap. For `metropolis` and `max_degree` that is
  /// `stochastic`, and for `best_constant` it is `fastest`.
  double upper_bound = Rates::unknown;
  Status status = Status::converged;
  std::vector<RuleGap> baselines{};  ///< The three rules that need no search.
  std::string name{};                ///< What a race calls a matrix of your own.
};

/// For a connected graph.
EDGETUNE_API Mixing mix(const Network& network, const MixOptions& options = {});

/// Your own matrix, for a race. It must be symmetric and zero off the links. Its rows must sum to
/// 1, unless its diagonal is left out.
EDGETUNE_API Mixing make_mixing(const Network& network, const SparseMatrix& matrix);

/// The same from a file, as write_mixing writes it.
EDGETUNE_API Mixing read_mixing(const std::filesystem::path& path, const Network& network);

/// True for Matrix Market, and for a table of source,target,weight. No file of ADMM's weights is
/// one.
EDGETUNE_API bool is_mixing_file(const std::filesystem::path& path);

/// Writes Matrix Market for .mtx, and source,target,weight for .csv, with the diagonal.
EDGETUNE_API void write_mixing(const std::filesystem::path& path, const Network& network,
                               const Mixing& mixing);

}  // namespace edgetune
