#pragma once

#include <edgetune/mix.hpp>
#include <edgetune/solve.hpp>

namespace edgetune {

/// The family from which a race draws its problems; docs/verify.md defines each.
enum class TestProblem { averaging, least_squares, logistic };

/// What a race runs. All but the first take a mixing matrix; docs/mixing.md defines each.
enum class Algorithm { whadmm, gossip, extra, nids, gradient_tracking };

EDGETUNE_API std::string_view to_string(Algorithm method);

/// Where a contender's gamma and theta come from.
enum class Tuning {
  plain,      ///< theta = 1/2 or the one that was asked for, and the best gamma.
  relaxed,    ///< The best gamma and theta.
  own,        ///< Those that came with the weights.
  worst_case  ///< The best for the hardest curvatures, where that is an objective of the race.
};

EDGETUNE_API std::string_view to_string(Tuning tuning);

struct VerifyOptions {
  /// The weights that race the heuristics. Where there are none, `objectives` are designed.
  std::vector<Weighting> weights{};
  std::vector<Objective> objectives{Objective::bound, Objective::ratio, Objective::iterations,
                                    Objective::automatic};
  /// When empty: those of `weights`, or else `greedy`, with the designed `edges` beside it.
  std::vector<Grouping> groupings{};
  OptionalCurvature curvature{};  ///< For averaging; else that of `weights`, else 1 to 5.
  bool symmetric = false;
  TestProblem problem = TestProblem::averaging;
  double ridge = 0.1;  ///< For least squares and logistic regression.
  int runs = 20;
  double tolerance = default_tolerance;  ///< The relative error that ends a run.
  /// 0 allows 4 times what plain ADMM with uniform weights needs, and at least 2,000.
  int max_iterations = 0;
  double time_limit = std::numeric_limits<double>::infinity();  ///< Seconds, for each design.
  Control control{};
  std::optional<double> theta{};  ///< Every contender runs at this theta, and is designed for it.
  std::vector<Metric> metrics{};  ///< For a problem: what to design. When empty, as `design` would.
  double loss = 0;                ///< The probability with which a link loses each message.
  Effort effort = Effort::normal;
  /// Any other races the rules of mix.hpp, each with its best step as `gamma`, beside designed
  /// WHADMM. Such a contender's `grouping` is the method's name.
  Algorithm method = Algorithm::whadmm;
  double abs_tol = 0;  ///< For a problem, as in SolveOptions.
  /// For a problem: the instances to race on, which no design or tuning sees.
  std::optional<ConsensusProblem> test{};
  std::vector<Mixing> mixings{};  ///< Your own matrices, for a `method` that takes one.
  WarmStart warm_start{};
  std::vector<LinkLoss> link_losses{};  ///< As in SolveOptions.
  int budget = 0;                       ///< As in DesignOptions.
};

/// The error after some iterations, over the runs. It is relative, unless `abs_tol` bounds it.
struct CurvePoint {
  int iteration = 0;
  double p5 = 0;
  double median = 0;
  double p95 = 0;
};

struct Contender {
  std::string name{};
  std::string grouping{};
  Tuning tuning = Tuning::plain;
  bool sampled = false;
  double gamma = Rates::unknown;
  double theta = Rates::unknown;
  double paper_rate = Rates::unknown;
  double paper_gap = Rates::unknown;
  double certified_rate = Rates::unknown;
  double certified_gap = Rates::unknown;
  bool arrived = false;  ///< In every run. Otherwise the counts below are NaN.
  int max_iterations = 0;
  double iterations = Rates::unknown;
  double iterations_p5 = Rates::unknown;
  double iterations_p95 = Rates::unknown;
  double rounds = Rates::unknown;
  double messages = Rates::unknown;
  std::vector<CurvePoint> curve{};
  /// For averaging, as in Design. For other problems, the longest run.
  double worst_iterations = Rates::unknown;
  bool worst_iterations_is_estimate = false;
  double gap = Rates::unknown;  ///< Of a mixing matrix.
  Kind kind = Kind::design;
  /// For the weights as make_weights gives them. On a problem, `gamma` is for a mean weight of 1.
  double published_gamma = Rates::unknown;
  double plain_paper_gap = Rates::unknown;  ///< At theta = 1/2, so that contenders can be compared.
  int diameter = 0;                         ///< Of its groups on a network, as in Design.
  double failure_iterations = Rates::unknown;  ///< These four are as in Design.
  bool failure_iterations_is_estimate = false;
  std::optional<Edge> critical_link{};
  int cutting_links = 0;
  double budget_error = Rates::unknown;  ///< As in Design.
  bool needs_global_sum =
      false;  ///< In each iteration, which a decentralized solver does not have.
  double global_rate = Rates::unknown;  ///< As in Rates.
  double global_gap = Rates::unknown;
};

struct Race {
  std::vector<Contender> contenders{};
  Weighting fastest{};                ///< The weights, gamma and theta with the fewest iterations.
  Status status = Status::converged;  ///< `time_limit` where that cut a design short.
  int runs = 0;
  bool by_residuals = false;  ///< True where runs stop on their residuals, as in ProblemDesign.
  std::vector<std::string> notes{};    ///< What was assumed, for the user to read.
  std::vector<Edge> critical_links{};  ///< Of `fastest`, as in Design.
};

/// Runs WHADMM for every contender on the same problems, which no design or tuning has seen.
EDGETUNE_API Race verify(const Network& network, const VerifyOptions& options = {});

/// Races against rho = 1 and the rivals of docs/verify.md. Given `weights`
/// run on the problem's instances, up to `runs` of them, and designs on instances that they did not
/// train on.
EDGETUNE_API Race verify(const ConsensusProblem& problem, const VerifyOptions& options = {});

/// One graph of the experiment of Ma, Li and Giannakis: two clusters whose centres a path joins.
/// The paper's text does not give the clusters a shape; that they are stars is our reading.
struct Experiment {
  int nodes;
  int path_links;
  Network network;
  Race race;  ///< DADMM, WDADMM, HADMM and WHADMM, which are plain ADMM, and then our designs.
};

EDGETUNE_API std::vector<Experiment> reproduce(int runs = 500, const Control& control = {});

}  // namespace edgetune
