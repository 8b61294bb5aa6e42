#pragma once

#include <edgetune/problem.hpp>
#include <edgetune/rate.hpp>
#include <edgetune/solve.hpp>

#include <array>

namespace edgetune {

/// For DesignOptions::links: those that need the fewest messages for a whole run.
inline constexpr int fewest_links = -1;

struct DesignOptions {
  Objective objective = Objective::automatic;
  Grouping grouping = Grouping::greedy;
  OptionalCurvature curvature{};       ///< Else that of `weights`, else 1 to 5.
  std::optional<Weighting> weights{};  ///< Keeps these, and chooses only gamma and theta.
  bool symmetric = false;              ///< Gives both ends of a pair one weight.
  /// Seconds. The call then returns the best design so far, and the figures it had time for.
  double time_limit = std::numeric_limits<double>::infinity();
  Control control{};
  std::optional<double> theta{};  ///< Holds theta fixed, and designs for it. Plain ADMM has 1/2.
  double tolerance = default_tolerance;  ///< The error at which your solver stops.
  /// For a problem. Else `matrix` where its solver takes that, but `diagonal` for a large group,
  /// and `member` for a coordinator.
  std::optional<Metric> metric{};
  /// The result has this gamma. Designed weights are scaled to suit it, and kept ones are not.
  std::optional<double> gamma{};
  double loss = 0;  ///< The probability with which a link loses each message.
  Effort effort = Effort::normal;
  std::optional<int> links{};  ///< Keeps at most this many of the network's, or `fewest_links`.
  bool redundant = false;      ///< Uses every link, designs for the worst failure of one, and with
                               ///< `links` makes none a bridge.
  double abs_tol = 0;          ///< For a problem, as in SolveOptions.
  /// Tunes no rival and searches no worst case, for a design inside a program's loop.
  bool no_baselines = false;
  /// For a problem: the instances to report on, which the search never sees.
  std::optional<ConsensusProblem> test{};
  WarmStart warm_start{};
  std::vector<LinkLoss> link_losses{};  ///< As in SolveOptions.
  /// Where it is not 0, every run stops after so many iterations, and its error there counts.
  int budget = 0;
};

/// A rough count on the way to the kept links: of averaging, before refinement.
struct LinkTrial {
  int links = 0;
  double iterations = Rates::unknown;
  double messages = Rates::unknown;
};

/// The price of DesignOptions::links, against the same design on the whole network.
struct Pruning {
  int links_before = 0;
  double iterations_before = Rates::unknown;
  double messages_before = Rates::unknown;
  int bridges = 0;  ///< The kept links whose failure would cut the network.
  std::vector<LinkTrial> trials{};
};

/// What the interval of a gain shows. `alike` says that it holds 1 and is narrow, and `unknown`
/// that it holds 1 and is wide, or that there is none.
enum class Finding { faster, slower, alike, unknown };

EDGETUNE_API std::string_view to_string(Finding finding);

/// The design against the best rival with fixed penalties, on the test set.
struct Verdict {
  std::string rival{};  ///< Empty where none was counted, for want of time or on a large network.
  /// Its mean count over the design's. A run that was given up counts as its limit. With a budget,
  /// its error over the design's.
  double gain = Rates::unknown;
  /// At 95%. It is 0 or infinite on a side of which the test set says nothing.
  std::array<double, 2> gain_interval{0, std::numeric_limits<double>::infinity()};
  Finding finding = Finding::unknown;
};

/// A heuristic's figures on the design's groups, at a mean degree of 1 and tuned in the same way.
struct Baseline {
  std::string name{};
  bool sampled = false;
  double lambda2 = Rates::unknown;
  double lambda_max = Rates::unknown;
  double max_degree = Rates::unknown;
  double gamma = Rates::unknown;
  double theta = Rates::unknown;
  double paper_gap = Rates::unknown;   ///< At the theta of the design.
  double iterations = Rates::unknown;  ///< Infinite past 5 times the design's, plus 100.
  double worst_iterations = Rates::unknown;
  bool worst_iterations_is_estimate = false;
  Kind kind = Kind::uniform;
  /// For the weights as make_weights gives them, where `gamma` is for a mean degree of 1.
  double published_gamma = Rates::unknown;
  double failure_iterations = Rates::unknown;  ///< These three are as in Design.
  bool failure_iterations_is_estimate = false;
  std::optional<Edge> critical_link{};
  double budget_error = Rates::unknown;  ///< As in Design.
};

struct Design : Rates {
  Groups groups{};
  std::vector<double>
      weights{};  ///< Designed weights have a mean degree of 1, unless gamma was given.
  double gamma = unknown;
  double theta = unknown;
  Curvature curvature{};
  Objective objective = Objective::iterations;
  Status status = Status::converged;
  /// The mean count to the tolerance, on fresh averaging problems.
  double iterations = unknown;
  /// For `connectivity`: no weights on these groups reach more.
  double upper_bound = unknown;
  std::vector<Baseline> baselines{};
  /// The largest mean count over the hard curvatures that were tried. It is an estimate where runs
  /// were cut short, or on a large network, where it is projected from the slowest mode.
  double worst_iterations = unknown;
  bool worst_iterations_is_estimate = false;
  std::string heuristic{};  ///< Where no design showed a gain on a heuristic, and so is that one.
  int links =
      0;  ///< Those that the groups use. A hypergraph has none, nor a problem without a network.
  double messages = Rates::unknown;  ///< In a whole run.
  std::optional<Pruning> pruning{};
  /// In groups crossed; on a large network, a lower bound. No weights give the exact answer in
  /// fewer than diameter + 1 iterations.
  int diameter = 0;
  /// Those of `links` whose weight is negligible. Of a hypergraph, such incidences.
  int idle_links = 0;
  std::optional<Verdict> verdict{};  ///< None with `no_baselines`.
  /// The mean count after the worst failure of one link that leaves the groups connected, from a
  /// cold start at the same gamma and theta. It is an estimate where not every link was run, or a
  /// run was cut short, and it is at most 100,000.
  double failure_iterations = unknown;
  bool failure_iterations_is_estimate = false;
  std::optional<Edge> critical_link{};  ///< That link. None where every failure cuts the groups.
  std::vector<Edge> critical_links{};   ///< That one, and the next worst few.
  /// How many links are no bridge of the network, and yet cut the groups apart when they fail.
  int cutting_links = 0;
  /// With a budget: the root mean square of the last errors, relative to that of the solutions.
  /// The counts are then the budget, and those of the worst case and of a failure are unknown.
  double budget_error = unknown;
  /// The count with no design, of penalties that tune themselves. It is unknown where that is over
  /// twice the design's, or would take long to find.
  double adaptive_iterations = unknown;

  /// The design as `rate`, `verify`, `solve` and `write_weights` take it.
  Weighting weighting() const {
    return {groups, weights, gamma, theta, curvature, std::string(to_string(objective))};
  }
};

/// Searches weights, gamma and theta. A stop by the callback or the clock is a status, not an
/// error.
EDGETUNE_API Design design(const Network& network, const DesignOptions& options = {});

/// How some penalties did on a design's unseen instances.
struct Score {
  std::string name{};
  double gamma = Rates::unknown;
  double theta = Rates::unknown;
  double iterations =
      Rates::unknown;    ///< The mean. A run that is given up counts as max_iterations.
  bool arrived = false;  ///< In every run.
  double worst_iterations = Rates::unknown;  ///< Of the longest run.
  Kind kind = Kind::design;
  /// For the weights as make_weights gives them, where `gamma` is for a mean weight of 1.
  double published_gamma = Rates::unknown;
  bool fully_tuned = true;  ///< False for a rival that could not have caught the design.
  /// These three are as in ProblemDesign.
  double failure_iterations = Rates::unknown;
  bool failure_iterations_is_estimate = false;
  std::optional<Edge> critical_link{};
  double budget_error = Rates::unknown;  ///< As in Design.
};

/// The penalty on incidence k of group j is gamma * weights[k] * shared[j].metric, or where
/// members have metrics of their own, gamma * weights[k] * by_member[k].metric.
struct ProblemDesign {
  Groups groups{};
  std::vector<double> weights{};
  std::vector<SharedVariables> shared{};
  double gamma = Rates::unknown;
  double theta = Rates::unknown;
  Metric metric = Metric::scalar;  ///< Simpler than was asked for, where that is as fast.
  Status status = Status::converged;

  /// The mean count to the tolerance, on instances that the search never saw: `held_back` of the
  /// user's own, or from a single instance `variations` of it.
  double iterations = Rates::unknown;
  bool arrived = false;  ///< These two are as in Score.
  double worst_iterations = Rates::unknown;
  int held_back = 0;
  int variations = 0;
  int max_iterations = 0;
  /// True where the solution is unknown or not unique, so that runs stop on their residuals.
  bool by_residuals = false;

  std::vector<Score> baselines{};  ///< The rivals.
  std::vector<Score> metrics{};    ///< What each shape of metric reached.
  /// After this many solves, the iterations saved on the verdict's rival equal those of the search.
  /// It is infinite where the verdict shows no gain.
  double payback_solves = Rates::unknown;
  std::vector<std::string> notes{};  ///< What was assumed, for the user to read.
  int links =
      0;  ///< Those that the groups use. A hypergraph has none, nor a problem without a network.
  double messages = Rates::unknown;  ///< In a whole run.
  std::optional<Pruning> pruning{};
  /// Where the mean on new instances like the user's should lie.
  std::array<double, 2> iterations_interval{Rates::unknown, Rates::unknown};
  std::int64_t search_iterations = 0;  ///< All that the search ran, apart from the rivals' tuning.
  std::vector<SharedVariables> by_member{};  ///< As in Weighting.
  int idle_links = 0;                        ///< As in Design.
  /// The same count with Grouping::coordinator, after its starts alone, where that was tried.
  double coordinator_iterations = Rates::unknown;
  std::optional<Verdict> verdict{};  ///< None with `no_baselines`.
  /// These three are as in Design, but only for a `redundant` design over a network.
  double failure_iterations = Rates::unknown;
  bool failure_iterations_is_estimate = false;
  std::optional<Edge> critical_link{};
  double budget_error = Rates::unknown;  ///< These two are as in Design.
  double adaptive_iterations = Rates::unknown;

  /// The design as `verify`, `solve` and `write_weights` take it.
  Weighting weighting() const {
    return {groups, weights, gamma, theta, std::nullopt, "designed", false, shared, by_member};
  }
};

/// Searches gamma, theta, the weights and the metric on the problem's instances. If no design
/// beats the best rival with fixed penalties there, the result is that rival. `curvature`
/// and the spectral objectives are for networks.
EDGETUNE_API ProblemDesign design(const ConsensusProblem& problem,
                                  const DesignOptions& options = {});

/// The same for a Problem whose node i is the network's node i. The built-in regressions take every
/// metric, and a local step of your own only `scalar`.
EDGETUNE_API ProblemDesign design(const Problem& problem, const Network& network,
                                  const DesignOptions& options = {});

}  // namespace edgetune
